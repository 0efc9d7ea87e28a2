//! A plot as plain data.

use serde::{Deserialize, Serialize};

use super::Axis;

/// Everything that a plot shows. It is small enough to send from a worker, and knows no back end.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    /// What the plot is called, on the page and in exported files.
    pub title: String,
    /// The plot's message in a sentence, for those who cannot see it.
    pub summary: String,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// The data, from back to front. Broken lines are drawn over solid ones, and dots over both.
    pub series: Vec<Series>,
    /// Stretches of the horizontal axis that stand for a bit of the word.
    pub columns: Vec<Column>,
}

impl Figure {
    /// A figure with no data yet.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, ..Self::default() }
    }

    /// Adds a series in front of the others.
    #[must_use]
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// Sets the text alternative.
    #[must_use]
    pub fn summarised(mut self, summary: impl Into<String>) -> Self {
        self.summary = summary.into();
        self
    }

    /// Adds the main series of `pinned` as an outline, if both figures measure the same things.
    #[must_use]
    pub fn overlaid(mut self, pinned: &Self) -> Self {
        if (&self.x.label, &self.y.label) != (&pinned.x.label, &pinned.y.label) {
            return self;
        }
        let main = pinned.series.iter().find(|series| series.tone == Tone::MAIN && series.upper.is_empty());
        if let Some(main) = main {
            let mark = match main.mark {
                Mark::Bars => Mark::Outline,
                mark => mark,
            };
            let points = main.points.iter().copied();
            self.series.push(Series::new("Pinned", mark, points).toned(Tone::Hue(3)).dashed());
        }
        self
    }

    /// The column that holds `x`.
    pub fn column_at(&self, x: f64) -> Option<&Column> {
        self.columns.iter().find(|column| (column.from..column.to).contains(&x))
    }
}

/// One line, band or set of bars.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Series {
    /// Its name in the legend. A series without one is left out of the legend and the read-out.
    pub name: String,
    /// How it is drawn.
    pub mark: Mark,
    /// Its colour's role.
    pub tone: Tone,
    /// Whether the line is broken, so that colour is never the only cue.
    pub dashed: bool,
    /// The data, in ascending x.
    pub points: Vec<(f64, f64)>,
    /// An upper y for each point, which makes a line or steps into a band. Empty otherwise.
    pub upper: Vec<f64>,
}

impl Series {
    /// A solid series in the main colour.
    pub fn new(name: impl Into<String>, mark: Mark, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().collect();
        Self { name: name.into(), mark, tone: Tone::MAIN, dashed: false, points, upper: Vec::new() }
    }

    /// A dashed horizontal line from `from` to `to`.
    pub fn level(name: impl Into<String>, y: f64, (from, to): (f64, f64)) -> Self {
        Self::new(name, Mark::Steps, [(from, y), (to, y)]).dashed()
    }

    /// Sets the colour.
    #[must_use]
    pub fn toned(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }

    /// Breaks the line.
    #[must_use]
    pub fn dashed(self) -> Self {
        Self { dashed: true, ..self }
    }

    /// Shades from each point up to its entry in `upper`.
    #[must_use]
    pub fn up_to(self, upper: impl IntoIterator<Item = f64>) -> Self {
        Self { upper: upper.into_iter().collect(), ..self }
    }

    /// The index of the point that the series shows at `x`.
    pub fn index_at(&self, x: f64) -> Option<usize> {
        let after = self.points.partition_point(|point| point.0 <= x);
        if self.mark == Mark::Steps {
            return after.checked_sub(1);
        }
        let distance = |&index: &usize| (self.points[index].0 - x).abs();
        (after.saturating_sub(1)..self.points.len().min(after + 1)).min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

/// The shape of a series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Mark {
    /// Straight lines between the points.
    Line,
    /// Each value holds until the next point.
    Steps,
    /// A bar centred on each point.
    Bars,
    /// The upper edge of such bars.
    Outline,
    /// A dot on each point.
    Dots,
    /// A ring on each point, which the page lets the user drag or click.
    Handles,
}

/// The role of a colour. Each [`Theme`](super::Theme) has its own colour for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Tone {
    /// A limit that the data must respect.
    Limit,
    /// A reference in the background.
    Muted,
    /// Context that should barely show.
    Faint,
    /// One of several equals. The numbers wrap around the palette.
    Hue(usize),
}

impl Tone {
    /// The result that the plot is about.
    pub const MAIN: Self = Self::Hue(0);
}

/// A stretch of the horizontal axis that stands for one bit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Column {
    /// Where it begins.
    pub from: f64,
    /// Where it ends.
    pub to: f64,
    /// The bit's place in per-bit lists: 0 is the most significant.
    pub index: usize,
    /// A few characters to write above it.
    pub note: String,
}
