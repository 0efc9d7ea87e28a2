//! Each fit in words, as rows of a title and a text, for the page and the command line alike.

use super::{EdgeFit, LevelFit, NoiseFit};
use crate::units::{short, si};

fn rows<const N: usize>(rows: [(&str, String); N]) -> Vec<(String, String)> {
    rows.map(|(title, text)| (title.to_owned(), text)).into()
}

impl LevelFit {
    /// The resistances, then every estimate on its own.
    pub fn summary(&self) -> Vec<(String, String)> {
        let ohms = |ohms: Option<f64>| ohms.map_or("none seen".to_owned(), |ohms| si(ohms, "Ω"));
        let mut rows = rows([
            ("Pull-up ratio", short(self.pullup_ratio)),
            ("Internal pull-up", ohms(self.internal_pullup_ohm)),
            ("Off-resistance", ohms(self.off_ohm)),
        ]);
        let on = self.estimates.iter().map(|estimate| estimate.on_ohm).collect::<Vec<_>>();
        let capacitance = self.estimates.iter().map(|estimate| estimate.capacitance_f).collect();
        for (title, unit, values) in [("On-resistance", "Ω", on), ("Capacitance", "F", capacitance)] {
            let each = values.iter().zip(&self.estimates).filter_map(|(value, estimate)| {
                Some(format!("{} at {}", si((*value)?, unit), si(estimate.pullup_ohm, "Ω")))
            });
            rows.extend(each.reduce(|all, next| all + ", " + &next).map(|text| (title.to_owned(), text)));
        }
        let disagreement = self.capacitance_disagreement.filter(|&factor| factor > 1.0);
        rows.extend(disagreement.map(|factor| ("Disagreement".to_owned(), format!("a factor of {factor:.2}"))));
        rows
    }
}

impl EdgeFit {
    /// The levels, the time constant and the quality of the fit.
    pub fn summary(&self) -> Vec<(String, String)> {
        let (fast, slow) = (si(self.tau_spread_s.0, "s"), si(self.tau_spread_s.1, "s"));
        rows([
            ("Rising edges", self.edges.to_string()),
            ("High level", si(self.high_v, "V")),
            ("Low level", si(self.low_v, "V")),
            ("Time constant", format!("{} (80% of edges: {fast} to {slow})", si(self.tau_s, "s"))),
            ("Rise, 30–70%", si(self.rise_s, "s")),
            ("Residual", format!("{} RMS", si(self.residual_v, "V"))),
        ])
    }
}

impl NoiseFit {
    /// The Gaussian and the test.
    pub fn summary(&self) -> Vec<(String, String)> {
        let p = if self.p_value < 1e-9 { "< 1e-9".to_owned() } else { format!("= {}", short(self.p_value)) };
        rows([
            ("Samples", self.samples.to_string()),
            ("Mean", si(self.mean_v, "V")),
            ("Noise", si(self.noise_v, "V")),
            ("Resolution", self.resolution_v.map_or("finer than the samples show".to_owned(), |step| si(step, "V"))),
            ("Cramér–von Mises", format!("T = {}, p {p}", short(self.statistic))),
            ("Farthest sample", format!("{:.1} standard deviations", self.farthest_sigmas)),
            ("Gaussian", if self.gaussian { "not rejected" } else { "rejected" }.to_owned()),
        ])
    }
}
