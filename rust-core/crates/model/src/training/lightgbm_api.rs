//! Safe wrappers of the LightGBM calls that training needs.
//!
//! The `lightgbm3` crate creates datasets without parameters, which silently turns categories into
//! numbers, and its trainer accepts no other dataset.

use std::ffi::{CStr, CString, c_int};
use std::marker::PhantomData;
use std::ptr::null_mut;

use lightgbm3_sys as sys;

use crate::ModelError;

const FLOAT32: c_int = sys::C_API_DTYPE_FLOAT32 as c_int;

pub(super) struct Dataset(sys::DatasetHandle);

impl Dataset {
    /// Copies rows of `width` inputs. A validation set takes its bins from the fitting set.
    pub(super) fn new(
        inputs: &[f32],
        width: usize,
        parameters: &str,
        bins_from: Option<&Dataset>,
    ) -> Result<Self, ModelError> {
        let parameters = CString::new(parameters).map_err(ModelError::lightgbm)?;
        let (rows, width) = (to_int(inputs.len() / width)?, to_int(width)?);
        let reference = bins_from.map_or(null_mut(), |dataset| dataset.0);
        let row_major = 1;
        let mut handle = null_mut();
        // SAFETY: `inputs` holds `rows * width` floats, and every pointer outlives the call.
        check(unsafe {
            sys::LGBM_DatasetCreateFromMat(
                inputs.as_ptr().cast(),
                FLOAT32,
                rows,
                width,
                row_major,
                parameters.as_ptr(),
                reference,
                &mut handle,
            )
        })?;
        Ok(Self(handle))
    }

    /// Copies in one value for each row.
    pub(super) fn set_field(&mut self, name: &CStr, values: &[f32]) -> Result<(), ModelError> {
        let count = to_int(values.len())?;
        // SAFETY: the handle is live, and `values` holds `count` floats.
        check(unsafe {
            sys::LGBM_DatasetSetField(
                self.0,
                name.as_ptr(),
                values.as_ptr().cast(),
                count,
                FLOAT32,
            )
        })
    }
}

impl Drop for Dataset {
    fn drop(&mut self) {
        // SAFETY: the handle is ours alone, and no `Trainer` borrows it any more.
        unsafe { sys::LGBM_DatasetFree(self.0) };
    }
}

/// A booster in training. LightGBM keeps pointers to both of its datasets.
pub(super) struct Trainer<'a>(sys::BoosterHandle, PhantomData<&'a Dataset>);

impl<'a> Trainer<'a> {
    pub(super) fn new(
        fitting: &'a Dataset,
        validation: &'a Dataset,
        parameters: &str,
    ) -> Result<Self, ModelError> {
        let parameters = CString::new(parameters).map_err(ModelError::lightgbm)?;
        let mut handle = null_mut();
        // SAFETY: the dataset outlives the booster, and the other pointers outlive the call.
        check(unsafe { sys::LGBM_BoosterCreate(fitting.0, parameters.as_ptr(), &mut handle) })?;
        let trainer = Self(handle, PhantomData);
        // SAFETY: the handle is live, and the dataset outlives it.
        check(unsafe { sys::LGBM_BoosterAddValidData(trainer.0, validation.0) })?;
        Ok(trainer)
    }

    /// Boosts one round. Returns false when no split is left to make.
    pub(super) fn add_tree(&mut self) -> Result<bool, ModelError> {
        let mut finished = 0;
        // SAFETY: the handle is live.
        check(unsafe { sys::LGBM_BoosterUpdateOneIter(self.0, &mut finished) })?;
        Ok(finished == 0)
    }

    /// The first metric on the validation set.
    pub(super) fn validation_loss(&self) -> Result<f64, ModelError> {
        let mut count = 0;
        // SAFETY: the handle is live.
        check(unsafe { sys::LGBM_BoosterGetEvalCounts(self.0, &mut count) })?;
        let mut metrics = vec![0.0; count as usize];
        let validation_set = 1;
        // SAFETY: `metrics` has room for as many values as LightGBM has just announced.
        check(unsafe {
            sys::LGBM_BoosterGetEval(self.0, validation_set, &mut count, metrics.as_mut_ptr())
        })?;
        metrics
            .first()
            .copied()
            .ok_or_else(|| ModelError::lightgbm("it reported no validation loss"))
    }

    /// The first `rounds` trees in LightGBM's text format.
    pub(super) fn model_text(&self, rounds: usize) -> Result<String, ModelError> {
        let rounds = to_int(rounds)?;
        let save = |buffer: &mut [u8]| {
            let (room, mut needed) = (buffer.len() as i64, 0);
            // SAFETY: the handle is live, and LightGBM writes only if the text fits in `room`.
            check(unsafe {
                sys::LGBM_BoosterSaveModelToString(
                    self.0,
                    0,
                    rounds,
                    0,
                    room,
                    &mut needed,
                    buffer.as_mut_ptr().cast(),
                )
            })
            .map(|()| needed as usize)
        };
        let mut buffer = vec![0; save(&mut [])?];
        save(&mut buffer)?;
        let text = CString::from_vec_with_nul(buffer).map_err(ModelError::lightgbm)?;
        text.into_string().map_err(ModelError::lightgbm)
    }
}

impl Drop for Trainer<'_> {
    fn drop(&mut self) {
        // SAFETY: the handle is ours alone.
        unsafe { sys::LGBM_BoosterFree(self.0) };
    }
}

fn to_int(count: usize) -> Result<c_int, ModelError> {
    count
        .try_into()
        .map_err(|_| ModelError::lightgbm(format!("{count} is more than it can count")))
}

fn check(status: c_int) -> Result<(), ModelError> {
    if status == 0 {
        return Ok(());
    }
    // SAFETY: LightGBM returns this thread's own buffer, which always ends in a zero byte.
    let message = unsafe { CStr::from_ptr(sys::LGBM_GetLastError()) };
    Err(ModelError::lightgbm(message.to_string_lossy().trim()))
}
