//! The verdict and the main plot, which stay in view.

use leptos::prelude::*;
use vdb_explorer::Method;
use vdb_explorer::units::{short, si};

use super::Results;
use crate::chart::Chart;
use crate::jobs::outcome::{Outcome, Proof, Worth};
use crate::jobs::solve::Report;
use crate::state::{Session, Store};
use crate::ui::Problem;
use crate::{browser, inputs, workers};

#[component]
pub fn Summary() -> impl IntoView {
    let (store, results) = (expect_context::<Store>(), expect_context::<Results>());
    let drag = move |grip| inputs::move_limit(store, results.word(), grip);
    let lesson = store.select(|design| match design.channel.i2c() {
        Some(_) => {
            "A weaker I2C pull-up wastes less energy, but loses bits. The schedule gives each bit its own, \
             as weak as the budget allows. Nominal is the ordinary, reliable one."
        }
        None => "A less reliable bit brings more benefit. The schedule makes each as unreliable as the budget allows.",
    });
    view! {
        <section class="card step summary">
            <div class="overview">
                <Verdict />
                <Comparison />
                <p class="hint lesson">{lesson}</p>
                <Actions />
            </div>
            <Chart figure=results.figure(|plots| &plots.tail) stale=results.stale() on_drag=Callback::new(drag)
                hint="How often a sample is off by more than each amount. It must stay under the budget." />
        </section>
    }
}

#[component]
fn Verdict() -> impl IntoView {
    let store: Store = expect_context();
    let task = store.solving().task;
    let session: Session = expect_context();
    let is_busy = move || session.is_busy().to_string();
    // With no job on its way to replace it, the verdict on an earlier design would be a false one.
    let outcome = move || store.outcome().filter(|_| store.is_busy() || !store.is_stale());
    let within = move || outcome().map(|outcome| outcome.evaluation.within_budget);
    let heading = move || match within() {
        Some(true) => "Within budget",
        Some(false) => "Over budget",
        None if store.is_busy() => "Computing…",
        None => "No result",
    };
    let workers = move || match workers::status().threads {
        0 => String::new(),
        _ if !browser::is_isolated() => " · on one worker, as the page is not cross-origin isolated".into(),
        1 => " · 1 thread".into(),
        threads => format!(" · {threads} threads"),
    };
    view! {
        <div class="verdict" role="status" aria-label="Result" aria-busy=is_busy
            class:stale=move || store.is_stale() && store.is_busy()
            data-worker-bytes=move || workers::status().memory_bytes>
            <h2 class:good=move || within() == Some(true) class:bad=move || within() == Some(false)>
                <span class="number">4</span>{heading}
            </h2>
            <p class="gist">{move || outcome().map(|outcome| gist(&outcome))}</p>
            <p class="hint">{move || standing(store)}{workers}</p>
            <Problem text=task.error />
        </div>
    }
}

/// What the result is worth or, if it is over budget, why.
fn gist(outcome: &Outcome) -> String {
    if let Some(shortfall) = &outcome.shortfall {
        return shortfall.clone();
    }
    if let Some(violation) = outcome.evaluation.violations().next() {
        return format!("With this setting, {violation}.");
    }
    let Some((own, baselines)) = outcome.worths.split_last() else { return String::new() };
    if !outcome.is_energy() {
        let against =
            baselines.last().map(|fixed| format!(", against {} with one setting for all bits", short(fixed.value)));
        return format!("Benefit {}{}.", short(own.value), against.unwrap_or_default());
    }
    let against = |baseline: &Worth| match 100.0 * (1.0 - own.value / baseline.value) {
        saved if saved.is_nan() || saved.abs() < 0.05 => format!("the same as the {}", baseline.name.to_lowercase()),
        saved => format!(
            "{:.1}% {} than the {}",
            saved.abs(),
            if saved > 0.0 { "less" } else { "more" },
            baseline.name.to_lowercase()
        ),
    };
    format!(
        "{} a word on SDA: {}.",
        si(own.value, "J"),
        baselines.iter().map(against).collect::<Vec<_>>().join(", and ")
    )
}

/// How far the search has come, or what it proved.
fn standing(store: Store) -> String {
    let within = |gap: f64| format!("within {}% of the optimum", short(100.0 * gap));
    if store.is_busy() && !store.design().is_solved() {
        return match store.solving().task.progress.get().as_deref() {
            Some(&Report::Gap(gap)) => format!("Searching: {}", within(gap)),
            _ => "Searching".into(),
        };
    }
    match store.proof() {
        Some(Proof { method: Method::Fixed, .. }) => "The best one setting for all bits".into(),
        Some(Proof { method: Method::Paper, .. }) => "By the paper's adaptive search".into(),
        Some(Proof { gap: Some(0.0), had_locks: true, .. }) => "Proven optimal for the unlocked bits".into(),
        Some(Proof { gap: Some(0.0), .. }) => "Proven optimal".into(),
        Some(Proof { gap: Some(gap), .. }) => format!("Stopped {}", within(gap)),
        Some(_) => "The best that the search found".into(),
        None if store.design().is_solved() => "The setting as given, not searched".into(),
        None if store.is_stale() => "The search did not finish".into(),
        None => "The plots show the most reliable setting".into(),
    }
}

/// The result beside its baselines, as bars.
#[component]
fn Comparison() -> impl IntoView {
    let (store, results) = (expect_context::<Store>(), expect_context::<Results>());
    let rows = move || {
        let outcome = store.outcome()?;
        let pinned = results.pinned.get().filter(|pinned| pinned.is_energy() == outcome.is_energy());
        let pinned = pinned.and_then(|pinned| Some(Worth { name: "Pinned".into(), ..pinned.worths.last()?.clone() }));
        let worths: Vec<_> = outcome.worths.iter().cloned().chain(pinned).collect();
        let largest = worths.iter().map(|worth| worth.value).fold(f64::MIN_POSITIVE, f64::max);
        let row = |(index, worth): (usize, Worth)| {
            let value = if outcome.is_energy() { si(worth.value, "J") } else { short(worth.value) };
            view! {
                <div class:own=index + 1 == outcome.worths.len() class:pinned=index == outcome.worths.len()>
                    <dt>{worth.name}" "<span class="hint">{worth.detail}</span></dt>
                    <dd>{value}</dd>
                    <dd class="bar" style:width=format!("{}%", 100.0 * worth.value.max(0.0) / largest)></dd>
                </div>
            }
        };
        Some(worths.into_iter().enumerate().map(row).collect_view())
    };
    view! { <dl class="comparison" class:stale=results.stale()>{rows}</dl> }
}

#[component]
fn Actions() -> impl IntoView {
    let (store, results) = (expect_context::<Store>(), expect_context::<Results>());
    let is_pinned = move || results.pinned.read().is_some();
    let state =
        Memo::new(move |_| (store.is_busy(), store.is_stale(), store.proof().is_none() && store.design().is_solved()));
    let next = move || match state.get() {
        (true, ..) => {
            view! { <button class="stop" on:click=move |_| store.solving().task.stop()>"Stop"</button> }.into_any()
        }
        (_, true, _) => view! { <button on:click=move |_| store.compute()>"Restart"</button> }.into_any(),
        (.., true) => view! { <button on:click=move |_| store.search()>"Search"</button> }.into_any(),
        _ => ().into_any(),
    };
    view! {
        <div class="row actions">
            <button class="primary" on:click=move |_| browser::go_to("export")>"Go to export"</button>
            <button title="Draw this result over the next ones" disabled=move || store.is_stale() && !is_pinned()
                on:click=move |_| results.pinned.set(store.outcome().filter(|_| !is_pinned()))>
                {move || if is_pinned() { "Unpin" } else { "Pin" }}
            </button>
            {next}
        </div>
    }
}
