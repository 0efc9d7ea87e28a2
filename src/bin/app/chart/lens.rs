//! How the user has chosen to look at a figure.

use vdb_explorer::plot::{Figure, Frame, Ruler};

/// The user's changes to a figure's axes.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Lens {
    pub log_x: Option<bool>,
    pub log_y: Option<bool>,
    zoom: Option<(f64, f64)>,
    /// Both axes' ranges while a handle is dragged, so that the plot holds still under the pointer.
    held: Option<[(f64, f64); 2]>,
}

impl Lens {
    pub fn apply(&self, mut figure: Figure) -> Figure {
        figure.x.log = self.log_x.unwrap_or(figure.x.log);
        figure.y.log = self.log_y.unwrap_or(figure.y.log);
        figure.x.range = self.held.map(|held| held[0]).or(self.zoom).or(figure.x.range);
        figure.y.range = self.held.map(|held| held[1]).or(figure.y.range);
        figure
    }

    pub fn hold(&mut self, frame: Option<&Frame>) {
        let range = |ruler: &Ruler| (ruler.value(ruler.ends.0), ruler.value(ruler.ends.1));
        self.held = frame.map(|frame| [range(&frame.x), range(&frame.y)]);
    }

    pub fn is_zoomed(&self) -> bool {
        self.zoom.is_some()
    }

    pub fn reset_zoom(&mut self) {
        self.zoom = None;
    }

    /// Shows from `a` to `b`, unless they are too close to tell apart.
    pub fn zoom_to(&mut self, a: f64, b: f64) {
        if (a - b).is_finite() && (a - b).abs() > 1e-9 * a.abs() {
            self.zoom = Some((a.min(b), a.max(b)));
        }
    }

    /// Magnifies `ruler` by `factor` around the value `centre`, or around its middle.
    pub fn zoom_by(&mut self, ruler: &Ruler, factor: f64, centre: Option<f64>) {
        let (left, right) = ruler.ends;
        let centre = centre.map_or(left.midpoint(right), |x| ruler.pixel(x));
        let [a, b] = [left, right].map(|end| ruler.value(centre + (end - centre) / factor));
        self.zoom_to(a, b);
    }
}
