//! Lays stored trees out as the flat arrays that the evaluator walks.
//!
//! A tree is cut into stages of eight levels. A row's turns within a stage make one byte, in which
//! bit `n` is set if the row failed the condition at level `n`. That byte indexes a table: of leaf
//! values in the last stage, and of the next stage's tables in the others.

use std::collections::VecDeque;

use super::conditions::Conditions;
use crate::tree::{Node, Tree};

pub(super) const STAGE_LEVELS: usize = 8;

/// Stands for a child that is a leaf, where masks need go no further.
pub(super) const LEAF: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Ensemble {
    /// The trees of one stage.
    pub shallow_trees: Vec<Root>,
    pub deep_trees: Vec<Root>,
    pub splits: Vec<Split>,
    /// Tables of the places where the next stage's tables start.
    pub links: Vec<u32>,
    /// Tables of leaf values, padded so that any byte can be added to any table's start.
    pub values: Vec<f64>,
}

pub(super) struct Root {
    /// An index of `splits`, or [`LEAF`].
    pub split: u32,
    /// How many stages precede the last.
    pub linked_stages: usize,
    /// The start of the first stage's table.
    pub table: u32,
}

pub(super) struct Split {
    /// The slot of the condition's answer.
    pub answer: u32,
    /// Where rows go that meet the condition, and that fail it: indices of `splits`, or [`LEAF`].
    pub children: [u32; 2],
}

/// A tree with explicit children, which the pre-order form lacks.
struct Branch {
    height: usize,
    below: Below,
}

enum Below {
    Value(f64),
    /// The slot of the answer, and the branches that meet and fail the condition.
    Split(u32, Box<[Branch; 2]>),
}

impl Ensemble {
    pub(super) fn new(trees: &[Tree], conditions: &mut Conditions) -> Self {
        let mut ensemble = Self::default();
        for tree in trees {
            let root = Branch::read(&mut tree.nodes.iter(), conditions);
            let split = ensemble.add_splits(&root);
            let linked_stages = root.height.saturating_sub(1) / STAGE_LEVELS;
            let table = ensemble.add_tables(&root, linked_stages);
            let trees = match linked_stages {
                0 => &mut ensemble.shallow_trees,
                _ => &mut ensemble.deep_trees,
            };
            trees.push(Root {
                split,
                linked_stages,
                table,
            });
        }
        ensemble.values.extend([0.0; 1 << STAGE_LEVELS]);
        ensemble
    }

    pub(super) fn tree_count(&self) -> usize {
        self.shallow_trees.len() + self.deep_trees.len()
    }

    /// Adds a tree's splits level by level, the order in which they are read, and returns its root.
    fn add_splits(&mut self, root: &Branch) -> u32 {
        let mut waiting = VecDeque::new();
        let mut next_index = self.splits.len() as u32;
        let mut enqueue = |branch, waiting: &mut VecDeque<_>| match branch {
            &Branch {
                below: Below::Split(answer, ref children),
                ..
            } => {
                waiting.push_back((answer, children));
                next_index += 1;
                next_index - 1
            }
            _ => LEAF,
        };
        let root = enqueue(root, &mut waiting);
        while let Some((answer, children)) = waiting.pop_front() {
            let children = children
                .each_ref()
                .map(|child| enqueue(child, &mut waiting));
            self.splits.push(Split { answer, children });
        }
        root
    }

    /// Adds the table for the stage that begins at `top` and those under it, and returns its start.
    /// A leaf above the last stage makes no more turns, so it has one-entry tables from there on.
    fn add_tables(&mut self, top: &Branch, linked_stages: usize) -> u32 {
        let size = 1 << top.height.min(STAGE_LEVELS);
        let mut exits = Vec::new();
        top.find_exits(0, 0, &mut exits);
        if linked_stages == 0 {
            let start = self.values.len();
            self.values.resize(start + size, 0.0);
            for (turns, exit) in exits {
                if let Below::Value(value) = exit.below {
                    self.values[start + turns] = value;
                }
            }
            start as u32
        } else {
            let start = self.links.len();
            self.links.resize(start + size, 0);
            for (turns, exit) in exits {
                self.links[start + turns] = self.add_tables(exit, linked_stages - 1);
            }
            start as u32
        }
    }
}

impl Branch {
    fn read(nodes: &mut std::slice::Iter<Node>, conditions: &mut Conditions) -> Self {
        match nodes.next().expect("a validated tree is complete") {
            Node::Leaf(value) => Self {
                height: 0,
                below: Below::Value(*value),
            },
            Node::Split { feature, condition } => {
                let answer = conditions.slot(*feature, condition);
                let children = [Self::read(nodes, conditions), Self::read(nodes, conditions)];
                Self {
                    height: children[0].height.max(children[1].height) + 1,
                    below: Below::Split(answer, Box::new(children)),
                }
            }
        }
    }

    /// Lists the nodes at which rows leave a stage, each with the turns that lead to it.
    fn find_exits<'a>(&'a self, level: usize, turns: usize, exits: &mut Vec<(usize, &'a Self)>) {
        match &self.below {
            Below::Split(_, children) if level < STAGE_LEVELS => {
                children[0].find_exits(level + 1, turns, exits);
                children[1].find_exits(level + 1, turns | 1 << level, exits);
            }
            _ => exits.push((turns, self)),
        }
    }
}
