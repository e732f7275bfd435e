//! Draws the plots of the accuracy page in SVG.

use super::experiments::{Experiments, Method, Scenario};
use super::measures::{Resampled, Sums};
use super::tables;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::path::Path;
use witness_base::error::{FileContext, Result};
use witness_base::files;
use witness_predict::Predictor;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = std::result::Result<(), Box<dyn std::error::Error>>;

/// A colour for each of [`Method::COMPARED`]. Colour-blind readers can tell them apart too.
const COLOURS: [RGBColor; 4] = [
    RGBColor(200, 200, 200),
    RGBColor(130, 130, 130),
    RGBColor(230, 159, 0),
    RGBColor(0, 114, 178),
];
const FONT: (&str, u32) = ("sans-serif", 15);
const FEATURES_SHOWN: usize = 20;
const BINS: usize = 10;

pub(super) fn write(experiments: &Experiments, shipped: &Predictor, folder: &Path) -> Result<()> {
    plot(&folder.join("f1.svg"), (900, 640), |area| {
        let (upper, lower) = area.split_vertically(320);
        bars(&upper, experiments, "Pair F1", |sums| sums.tally.pairs.f1())?;
        bars(&lower, experiments, "Survivor F1", |sums| {
            sums.tally.survivors.f1()
        })
    })?;
    plot(&folder.join("importance.svg"), (700, 520), |area| {
        importance(area, experiments)
    })?;
    plot(&folder.join("calibration.svg"), (520, 480), |area| {
        calibration(area, experiments, shipped)
    })
}

fn plot(path: &Path, size: (u32, u32), draw: impl Fn(&Area) -> Drawn) -> Result<()> {
    let mut svg = String::new();
    {
        let area = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        area.fill(&WHITE).writing(path)?;
        draw(&area).writing(path)?;
        area.present().writing(path)?;
    }
    files::write(path, svg.as_bytes())
}

fn bars(area: &Area, experiments: &Experiments, title: &str, measure: fn(&Sums) -> f64) -> Drawn {
    let scenarios = Scenario::REPORTED;
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .x_label_area_size(28)
        .y_label_area_size(56)
        .build_cartesian_2d(-0.5..scenarios.len() as f64 + 1.0, 0.0..1.0)?;
    let name = |x: &f64| {
        scenarios
            .get(*x as usize)
            .filter(|_| x.fract() == 0.0)
            .map_or("", |scenario| scenario.name())
            .to_owned()
    };
    chart
        .configure_mesh()
        .disable_x_mesh()
        .max_light_lines(0)
        .label_style(FONT)
        .x_label_formatter(&name)
        .y_desc(title)
        .draw()?;
    for ((place, method), colour) in (0..).zip(Method::COMPARED).zip(COLOURS) {
        let mut bars = Vec::new();
        for (group, scenario) in (0..).zip(scenarios) {
            let runs = experiments.of(scenario, method);
            let (value, margin) =
                Resampled::new(runs.iter().map(|run| &run.mutants[..]), |_| true).figure(measure);
            bars.push((
                f64::from(group) + 0.2 * f64::from(place) - 0.3,
                value,
                margin,
            ));
        }
        chart
            .draw_series(bars.iter().map(|(x, value, _)| {
                Rectangle::new([(x - 0.09, 0.0), (x + 0.09, *value)], colour.filled())
            }))?
            .label(method.name())
            .legend(move |(x, y)| Rectangle::new([(x, y - 6), (x + 12, y + 6)], colour.filled()));
        chart.draw_series(bars.iter().map(|(x, value, margin)| {
            PathElement::new([(*x, value - margin), (*x, value + margin)], BLACK)
        }))?;
    }
    Ok(chart
        .configure_series_labels()
        .label_font(FONT)
        .position(SeriesLabelPosition::MiddleRight)
        .draw()?)
}

fn importance(area: &Area, experiments: &Experiments) -> Drawn {
    let mut shares = tables::importance(&experiments.of(Scenario::ManyToOne, Method::Full));
    shares.truncate(FEATURES_SHOWN);
    shares.reverse();
    let mut chart = ChartBuilder::on(area)
        .margin(12)
        .x_label_area_size(44)
        .y_label_area_size(190)
        .build_cartesian_2d(
            0.0..105.0 * shares.last().map_or(1.0, |share| share.1),
            (0..shares.len() - 1).into_segmented(),
        )?;
    let name = |row: &SegmentValue<usize>| match row {
        SegmentValue::CenterOf(row) => shares[*row].0.clone(),
        _ => String::new(),
    };
    let mut mesh = chart.configure_mesh();
    mesh.disable_y_mesh()
        .x_max_light_lines(0)
        .label_style(FONT)
        .y_labels(FEATURES_SHOWN)
        .y_label_formatter(&name);
    mesh.x_desc("Percent of the split gain").draw()?;
    chart.draw_series(shares.iter().enumerate().map(|(row, (_, share))| {
        let mut bar = Rectangle::new(
            [
                (0.0, SegmentValue::Exact(row)),
                (100.0 * share, SegmentValue::Exact(row + 1)),
            ],
            COLOURS[3].filled(),
        );
        bar.set_margin(3, 3, 0, 0);
        bar
    }))?;
    Ok(())
}

fn calibration(area: &Area, experiments: &Experiments, shipped: &Predictor) -> Drawn {
    let mut chart = ChartBuilder::on(area)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(56)
        .build_cartesian_2d(0.0..1.0, 0.0..1.0)?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .label_style(FONT)
        .x_desc("Predicted kill probability")
        .y_desc("Share killed")
        .draw()?;
    chart.draw_series(LineSeries::new([(0.0, 0.0), (1.0, 1.0)], COLOURS[1]))?;
    let methods = [
        (Method::PaperRule, "The likeliest pair", COLOURS[2]),
        (Method::Full, "Calibrated", COLOURS[3]),
    ];
    for (method, label, colour) in methods
        .into_iter()
        .take(1 + usize::from(shipped.calibration.is_some()))
    {
        let mut bins = [[0.0; 3]; BINS];
        let runs = experiments.of(Scenario::ManyToOne, method);
        for mutant in runs
            .iter()
            .flat_map(|run| &run.mutants)
            .filter(|mutant| mutant.kill_probability > 0.0)
        {
            let bin = &mut bins[((mutant.kill_probability * BINS as f32) as usize).min(BINS - 1)];
            *bin = [
                bin[0] + 1.0,
                bin[1] + f64::from(mutant.kill_probability),
                bin[2] + f64::from(mutant.is_killed()),
            ];
        }
        let points = bins
            .into_iter()
            .filter(|bin| bin[0] >= 10.0)
            .map(|[count, kill_probabilities, kills]| (kill_probabilities / count, kills / count));
        chart
            .draw_series(LineSeries::new(points, colour.filled().stroke_width(2)).point_size(3))?
            .label(label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 16, y)], colour.stroke_width(2)));
    }
    Ok(chart
        .configure_series_labels()
        .label_font(FONT)
        .position(SeriesLabelPosition::LowerRight)
        .draw()?)
}
