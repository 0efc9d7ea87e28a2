//! Whether the part can follow the schedule, and whether that pays.

use leptos::prelude::*;
use vdb_explorer::Design;
use vdb_explorer::parts::{BANK_RESISTORS, Feasibility};
use vdb_explorer::units::si;

use crate::jobs::hardware::JudgePart;
use crate::state::Store;
use crate::ui::Problem;
use crate::workers::Task;

#[component]
pub fn FeasibilityReport(choose_bank: Callback<usize>) -> impl IntoView {
    let store: Store = expect_context();
    let task = Task::<JudgePart>::new();
    Effect::new(move || match store.solved().filter(|design| design.channel.i2c().is_some()) {
        Some(design) => task.start(JudgePart(Design::clone(&design))),
        None => task.abandon(),
    });
    let is_stale = move || task.busy() || store.solved().is_none();
    let has_potentiometer = store.select_i2c(|bus| bus.modulator.dcp().is_some());
    // The last report stays, dimmed, while a new one is on its way.
    let shown = move || task.output.get().filter(|_| store.is_busy() || store.solved().is_some());
    let report = move |report: &Feasibility| {
        let offer = (report.has_objection() && has_potentiometer.get()).then(|| {
            view! { <button on:click=move |_| choose_bank.run(*BANK_RESISTORS.end())>"Use a resistor bank"</button> }
        });
        view! {
            <h3>"Feasibility"</h3>
            {energies(report)}
            {report.findings.iter().map(|finding| view! { <p>{finding.clone()}</p> }).collect_view()}
            {offer}
        }
    };
    // Leptos never frees a signal's entry for a dropped closure, so what each edit rebuilds has none.
    view! {
        <div class="feasibility" role="group" aria-label="Feasibility" hidden=move || shown().is_none()
            class:objects=move || shown().is_some_and(|shown| shown.has_objection())
            class:outdated=is_stale aria-busy=move || is_stale().to_string()>
            {move || shown().map(|shown| report(&shown))}
        </div>
        <Problem text=task.error />
    }
}

fn energies(report: &Feasibility) -> impl IntoView + use<> {
    let rows = [
        ("Data, in one read".to_owned(), report.data_energy_j),
        (format!("Switching, {} changes", report.changes), report.switching_energy_j),
    ];
    let row = |(label, energy_j): (String, f64)| view! { <dt>{label}</dt><dd>{si(energy_j, "J")}</dd> };
    view! { <dl>{rows.map(row)}</dl> }
}
