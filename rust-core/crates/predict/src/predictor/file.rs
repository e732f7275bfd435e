//! Reads and writes format 2 of the model file. Each model inside it is a whole file of format 1.

use super::{Calibration, Predictor, ProjectModel, TrainingOutcomes};
use serde::{Deserialize, Serialize};
use std::path::Path;
use witness_base::error::bail;
use witness_base::files;
use witness_model::{Feature, FeatureKind, Model, ModelError, Table, file, limits};

const VERSION: u32 = 2;

/// bincode writes fields by position, so any change here is a new format version.
#[derive(Serialize, Deserialize)]
struct Stored {
    general: Vec<u8>,
    /// The calibration's model and its shared error.
    calibration: Option<(Vec<u8>, f32)>,
    /// The project model, its weight and the outcomes that it was trained on.
    project: Option<(Vec<u8>, f32, TrainingOutcomes)>,
    background: Option<Background>,
}

#[derive(Serialize, Deserialize)]
struct Background {
    #[serde(deserialize_with = "limits::features")]
    columns: Vec<Column>,
    cells: Vec<f32>,
}

/// A feature's name in UTF-8, and its kind.
type Column = (Vec<u8>, FeatureKind);

impl Predictor {
    /// Opens a file, unless it is too large to read.
    pub fn read(path: &Path) -> Result<Self, ModelError> {
        let bytes = files::read_at_most(path, limits::MAX_MEGABYTES);
        Self::from_bytes(&bytes.map_err(|cause| match cause.kind() {
            std::io::ErrorKind::FileTooLarge => ModelError::TooLarge(cause.to_string()),
            _ => ModelError::Unreadable(cause),
        })?)
    }

    /// Replaces the file at `path`, unless the new one could not be opened again.
    pub fn write(&self, path: &Path) -> witness_base::error::Result<()> {
        let bytes = self.to_bytes();
        if let Err(cause) = Self::from_bytes(&bytes) {
            bail!(
                Setup,
                "{} was not written, because {cause}. Train on fewer pairs, with a smaller budget.",
                path.display()
            );
        }
        files::write_durably(path, &bytes)
    }

    /// Opens a file of this release or an earlier one.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, ModelError> {
        let (VERSION, body) = file::unseal(bytes)? else {
            return Model::from_bytes(bytes).map(Self::from_general);
        };
        let stored: Stored = file::decode_body(body)?;
        let within = |number: f32, most: f32| {
            let fault = || ModelError::Damaged(format!("it holds the weight {number}"));
            (0.0..=most)
                .contains(&number)
                .then_some(number)
                .ok_or_else(fault)
        };
        let calibration = |(model, shared_error): (Vec<u8>, f32)| {
            Ok(Calibration {
                model: Model::from_bytes(&model)?,
                shared_error: within(shared_error, 100.0)?,
            })
        };
        let project = |(model, weight, outcomes): (Vec<u8>, f32, TrainingOutcomes)| {
            Ok(ProjectModel {
                model: Model::from_bytes(&model)?,
                weight: within(weight, 1.0)?,
                outcomes,
            })
        };
        let feature = |(name, kind): Column| Feature {
            name: String::from_utf8_lossy(&name).into_owned(),
            kind,
        };
        let background = stored
            .background
            .map(|Background { columns, cells }| Table {
                features: columns.into_iter().map(feature).collect(),
                cells,
            });
        let rows = background.as_ref().map_or(0, Table::rows);
        limits::check_background_rows(rows)?;
        Ok(Self {
            general: Model::from_bytes(&stored.general)?,
            calibration: stored.calibration.map(calibration).transpose()?,
            project: stored.project.map(project).transpose()?,
            background,
        })
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        let column = |feature: &Feature| (feature.name.clone().into_bytes(), feature.kind);
        let stored = Stored {
            general: self.general.to_bytes(),
            calibration: self
                .calibration
                .as_ref()
                .map(|it| (it.model.to_bytes(), it.shared_error)),
            project: self.project.as_ref().map(|project| {
                (
                    project.model.to_bytes(),
                    project.weight,
                    project.outcomes.clone(),
                )
            }),
            background: self.background.as_ref().map(|table| Background {
                columns: table.features.iter().map(column).collect(),
                cells: table.cells.clone(),
            }),
        };
        file::seal(VERSION, &file::encode_body(&stored))
    }
}

#[cfg(test)]
#[path = "../../../model/src/tests/format_1.rs"]
mod format_1;

#[cfg(test)]
mod tests {
    use super::*;
    use format_1::version_1;

    /// A body of format 2, spelled out so that no change to the code can change it.
    fn body() -> Vec<u8> {
        let model = [&[version_1().len() as u8][..], &version_1()].concat();
        let fields: &[&[u8]] = &[
            &model,
            b"\x01",
            &model,
            &0.5f32.to_le_bytes(),
            b"\x01",
            &model,
            &0.25f32.to_le_bytes(),
            // One pair that passed, one that killed, and key 9 with a residual of -1 over 3 pairs.
            b"\x01\x07\x01\x08\x01\x09\x01\x03",
            // One numeric column "n" with one cell.
            b"\x01\x01\x01n\x00\x01",
            &4f32.to_le_bytes(),
        ];
        fields.concat()
    }

    #[test]
    fn format_1_opens_as_a_pair_model_alone() {
        let predictor = Predictor::from_bytes(&version_1()).unwrap();
        assert!(predictor.calibration.is_none() && predictor.project.is_none());
        assert_eq!(predictor.threshold(), 0.35);
    }

    #[test]
    fn format_2_opens_whole_and_is_written_back_the_same() {
        let bytes = file::seal(2, &body());
        let predictor = Predictor::from_bytes(&bytes).unwrap();
        assert_eq!(predictor.calibration.as_ref().unwrap().shared_error, 0.5);
        assert_eq!(predictor.project.as_ref().unwrap().weight, 0.25);
        assert_eq!(predictor.background.as_ref().unwrap().cells, [4.0]);
        assert_eq!(predictor.to_bytes(), bytes);
    }

    #[test]
    fn a_body_cut_short_under_a_right_checksum_is_damage() {
        let body = body();
        for at in 0..body.len() {
            let opened = Predictor::from_bytes(&file::seal(2, &body[..at]));
            assert!(matches!(opened, Err(ModelError::Damaged(_))), "cut at {at}");
        }
    }
}
