//! The interpreter's shadow heap: the fields, array elements and library objects that it has seen.
//! An object is known by its identity hash, and static fields belong to object 0.

use super::graph::{NONE, Node};
use super::weights::MAX_WRAPPER_CHAIN;
use rustc_hash::FxHashMap;

/// The slot for all that a library object or an array holds. Its bits count the changes.
pub(super) const CONTENT: i32 = i32::MAX;
/// The slot for what libraries wrote into an array.
pub(super) const FILLED: i32 = i32::MAX - 1;

/// An object, and a field's number, an index or one of the slots above.
pub(super) type Place = (i32, i32);

#[derive(Clone, Copy, Default)]
pub(super) struct Value {
    /// The value in the unmutated run, as the flow log gives it.
    pub bits: i32,
    /// The node of all that would change the value.
    pub node: Node,
    /// The node of all that would make the value null.
    pub nulled_by: Node,
}

impl Value {
    pub(super) fn new(bits: i32, node: Node) -> Self {
        Self {
            bits,
            node,
            nulled_by: NONE,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cell {
    pub value: Value,
    /// The [`Heap::time`] of the last write.
    pub written: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Object {
    /// The [`Heap::time`] of its allocation, or 0 if the log does not show that.
    pub allocated: u32,
    /// The object that this one is a view of or writes through to, or 0.
    pub wraps: i32,
    pub cloned_from: i32,
    pub length: Option<i32>,
    /// The node of all that would change an array's length.
    pub sized_by: Node,
}

/// A test's heap is a copy-on-write layer over the heap that all set-up left.
pub(super) struct Heap<'a> {
    shared: Option<&'a Heap<'a>>,
    cells: FxHashMap<Place, Cell>,
    objects: FxHashMap<i32, Object>,
    /// For each field, the decisions that kept code from writing it, and the time of the last.
    pub omitted_writes: FxHashMap<i32, (Node, u32)>,
    /// The number of events interpreted so far.
    pub time: u32,
}

impl<'a> Heap<'a> {
    pub(super) fn new(shared: Option<&'a Self>) -> Self {
        Self {
            shared,
            cells: FxHashMap::default(),
            objects: FxHashMap::default(),
            omitted_writes: FxHashMap::default(),
            time: shared.map_or(0, |shared| shared.time),
        }
    }

    pub(super) fn cell(&self, place: Place) -> Option<Cell> {
        self.cells
            .get(&place)
            .copied()
            .or_else(|| self.shared?.cell(place))
    }

    pub(super) fn cell_mut(&mut self, place: Place) -> &mut Cell {
        let shared = self.shared;
        self.cells.entry(place).or_insert_with(|| {
            shared
                .and_then(|shared| shared.cell(place))
                .unwrap_or_default()
        })
    }

    pub(super) fn node(&self, place: Place) -> Node {
        self.cell(place).map_or(NONE, |cell| cell.value.node)
    }

    pub(super) fn object(&self, identity: i32) -> Object {
        let own = self.objects.get(&identity).copied();
        own.or_else(|| Some(self.shared?.object(identity)))
            .unwrap_or_default()
    }

    pub(super) fn object_mut(&mut self, identity: i32) -> &mut Object {
        let shared = self.shared;
        self.objects.entry(identity).or_insert_with(|| {
            shared
                .map(|shared| shared.object(identity))
                .unwrap_or_default()
        })
    }

    /// The object and those that it wraps, outermost first and padded with zeros.
    pub(super) fn wrapper_chain(&self, identity: i32) -> [i32; MAX_WRAPPER_CHAIN] {
        let inner = |outer: &i32| Some(self.object(*outer).wraps).filter(|inner| *inner != 0);
        let mut chain = std::iter::successors(Some(identity), inner);
        std::array::from_fn(|_| chain.next().unwrap_or(0))
    }

    /// The bits at the place, if they are known. A new object's unwritten places hold 0.
    pub(super) fn bits(&self, place: Place) -> Option<i32> {
        if self.cell((place.0, FILLED)).is_some() {
            return None;
        }
        let object = self.object(place.0);
        let is_blank = object.allocated > 0 && object.cloned_from == 0;
        self.inherited(place)
            .map(|cell| cell.value.bits)
            .or(is_blank.then_some(0))
    }

    /// The cell at the place, or else that of the object that this one is a clone of.
    pub(super) fn inherited(&self, (identity, slot): Place) -> Option<Cell> {
        self.cell((identity, slot)).or_else(|| {
            let original = self.object(identity).cloned_from;
            self.cell((original, slot)).filter(|_| original != 0)
        })
    }
}
