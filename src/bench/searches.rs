//! How fast the searches are. Each time includes the set-up and the final full evaluation.

use super::baselines::plain_adaptive;
use super::designs::flip_design;
use super::{Bus, Input, Measured, Suite, design, time};
use crate::units::short;
use crate::{Channel, Design, I2c, Method, Setting, Solution, SolveOptions, TailLimit};

/// Word lengths, each with the gap to reach and the time after which the suite gives up.
const TARGETS: [(&str, u32, f64, f64); 3] = [
    ("I2C search, 8 bits, proven optimal", 8, 0.0, 5.0),
    ("I2C search, 16 bits, within 0.1%", 16, 1e-3, 5.0),
    ("I2C search, 24 bits, within 1%", 24, 1e-2, 20.0),
];

pub(super) fn run(suite: &mut Suite) {
    let budgets = [0, 1, 2].map(|seed| (format!("budget {seed}"), flip_design(8, seed)));
    for (case, design) in &budgets {
        suite.measure("The paper's adaptive search, 8 bits, against a plain loop", case, || adaptive(design));
    }
    for (case, design) in &budgets {
        suite.measure("Bit-flip search, 8 bits", case, || flips(design));
    }
    for (work, bits, gap, seconds) in TARGETS {
        let options = SolveOptions { gap, ..SolveOptions::default().within(seconds) };
        for bus in [Bus::Divider, Bus::SlowRise, Bus::Ranges] {
            for input in Input::ALL {
                suite.measure(work, &format!("{}, {}", bus.name(), input.name()), || {
                    schedule(&design(bits, bus, input), &options)
                });
            }
        }
        for bus in [Bus::Divider, Bus::SlowRise] {
            let mut design = design(bits, bus, Input::Signed);
            let p = (0..bits)
                .map(|index| 0.5 * libm::exp2(-14.0 * f64::from(bits - 1 - index) / f64::from(bits)))
                .collect();
            design.budget.tail = TailLimit::BitErrors { p };
            suite.measure(work, &format!("{}, signed log, a limit at every m", bus.name()), || {
                schedule(&design, &options)
            });
        }
    }
    let mut stops = design(16, Bus::SlowRise, Input::Signed);
    stops.budget.false_stop = Some(1e-6);
    let [short_word, long_word] = [8, 16].map(|bits| {
        let mut design = flip_design(bits, 0);
        design.channel = Channel::I2c(I2c::paper());
        design
    });
    let hard = [
        ("8 bits, divider, the paper's kind of budget", &short_word),
        ("16 bits, divider, the paper's kind of budget", &long_word),
        ("16 bits, slow rise, signed log, false STOP at one threshold", &stops),
    ];
    for (case, design) in hard {
        suite.measure("Hard I2C searches, proven optimal or stopped after 1 s", case, || {
            schedule(design, &SolveOptions::default().within(1.0))
        });
    }
    for (case, design) in &hard[1..] {
        suite.measure("A long search, for each 1,000 boxes", case, || {
            let solution = solve(design, &SolveOptions::default().within(4.0));
            (solution.seconds * 1000.0 / solution.evaluations as f64, None, String::new())
        });
    }
}

fn solve(design: &Design, options: &SolveOptions) -> Solution {
    let outcome = design.solve(options).expect("the suite's designs are valid");
    outcome.solution().expect("the suite's budgets can be met")
}

fn adaptive(design: &Design) -> Measured {
    let (plain_s, plain) = time(|| plain_adaptive(design));
    let (seconds, solution) = time(|| solve(design, &SolveOptions::new(Method::Paper)));
    let (p_down, p_up) = plain.split_at(plain.len() / 2);
    assert_eq!(solution.design.setting, Some(Setting::Flips { p_down: p_down.to_vec(), p_up: p_up.to_vec() }));
    (seconds, Some(plain_s), String::new())
}

fn flips(design: &Design) -> Measured {
    let benefit = |solution: Solution| solution.evaluation.benefit.unwrap_or_default();
    let (seconds, ours) = time(|| solve(design, &SolveOptions::default()));
    let papers = benefit(solve(design, &SolveOptions::new(Method::Paper)));
    (seconds, None, format!("{}× the paper's benefit", short(benefit(ours) / papers)))
}

fn schedule(design: &Design, options: &SolveOptions) -> Measured {
    let (seconds, solution) = time(|| solve(design, options));
    let left = format!("stopped at {}%", short(100.0 * solution.gap.unwrap_or(f64::INFINITY)));
    (seconds, None, if solution.finished { format!("{} boxes", solution.evaluations) } else { left })
}
