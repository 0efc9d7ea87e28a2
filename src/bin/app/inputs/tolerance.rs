//! Step 2: the budget.

use leptos::prelude::*;
use vdb_explorer::{Budget, Design, TailLimit};

use crate::chart::Grip;
use crate::state::Store;
use crate::ui::{Choice, Field, Fold, OptionalField, Slider, Step, whole};

/// A longer staircase is for a file, not for a form.
const MOST_ROWS: usize = 16;

#[component]
pub fn ToleranceStep() -> impl IntoView {
    let store: Store = expect_context();
    let is_steps = store.select(|design| matches!(design.budget.tail, TailLimit::Steps { .. }));
    view! {
        <Step number=2 title="Tolerance" hint="The budget: how often a sample may arrive off by how much.">
            {move || if is_steps.get() { Steps().into_any() } else { BitErrors().into_any() }}
            <Fold title="Further limits">
                <Show when={let is_i2c = store.select(|design| design.channel.i2c().is_some()); move || is_i2c.get()}>
                    <Limit label="False STOP" unit="%" slider=Slider::Log(1e-12, 1.0) place=|budget| &mut budget.false_stop
                        hint="How often a late rise, while SCL is high, may end the transfer." />
                </Show>
                <Limit label="RMS error" unit="" slider=Slider::Log(0.01, 1e4) place=|budget| &mut budget.rms hint="The root-mean-square error, in counts." />
                <Limit label="Bias" unit="" slider=Slider::Log(0.01, 1e4) place=|budget| &mut budget.bias hint="How far errors may pull the average, in counts." />
                <Choice label="Form" options=vec!["Limits on errors".to_owned(), "The paper's bit errors".to_owned()]
                    chosen=Signal::derive(move || Some(usize::from(!is_steps.get())))
                    commit=Callback::new(move |form| store.edit(|design| design.budget.tail = starting_tail(design, form == 0))) />
            </Fold>
        </Step>
    }
}

fn starting_tail(design: &Design, is_steps: bool) -> TailLimit {
    if is_steps {
        TailLimit::Steps { points: vec![(design.word.size() as u32 / 64, 0.01)] }
    } else {
        TailLimit::BitErrors { p: (0..design.word.bits() as i32).rev().map(|bit| 0.25f64.powi(bit + 1)).collect() }
    }
}

fn points(design: &Design) -> &[(u32, f64)] {
    match &design.budget.tail {
        TailLimit::Steps { points } => points,
        _ => &[],
    }
}

fn edit_points(store: Store, change: impl FnOnce(&mut Vec<(u32, f64)>)) -> Result<(), String> {
    store.edit(|design| {
        if let TailLimit::Steps { points } = &mut design.budget.tail {
            change(points);
        }
    })
}

fn edit_point(store: Store, index: usize, change: impl FnOnce(&mut (u32, f64))) -> Result<(), String> {
    edit_points(store, |points| _ = points.get_mut(index).map(change))
}

/// Moves a corner of the staircase to where its handle was dragged.
pub fn move_limit(store: Store, Grip { index, x, y }: Grip) {
    let share = format!("{:.1e}", y.clamp(0.0, 1.0)).parse().unwrap_or(1.0);
    let _ = edit_point(store, index, |point| *point = (x.round() as u32, share));
}

#[component]
fn Steps() -> impl IntoView {
    let store: Store = expect_context();
    let count = store.select(|design| points(design).len());
    let add = move |_| {
        let _ = edit_points(store, |points| {
            points.extend(points.last().map(|&(m, p)| (m.saturating_mul(2).saturating_add(1), p / 10.0)))
        });
    };
    let row = move |index: usize| {
        let point = store.select(move |design| points(design).get(index).copied().unwrap_or_default());
        let number = index + 1;
        view! {
            <div class="limit">
                <Field label=format!("Error {number}") value=Signal::derive(move || point.get().0.into())
                    commit=Callback::new(move |m| whole(m).and_then(|m| edit_point(store, index, |point| point.0 = m))) />
                <Field label=format!("Share {number}") unit="%" slider=Slider::Log(1e-12, 1.0) value=Signal::derive(move || point.get().1)
                    commit=Callback::new(move |p| edit_point(store, index, |point| point.1 = p)) />
                <button class="quiet" aria-label=format!("Remove limit {number}") disabled=move || count.get() == 1
                    on:click=move |_| _ = edit_points(store, |points| _ = points.remove(index))>"×"</button>
            </div>
        }
    };
    view! {
        <div class="limits">
            <div class="limit hint"><span>"Off by more than (counts)"</span><span>"in at most this share of samples"</span></div>
            <For each=move || 0..count.get().min(MOST_ROWS) key=|&index| index children=row />
        </div>
        <div class="row">
            <button disabled={move || count.get() >= MOST_ROWS} on:click=add>"Add a limit"</button>
            <p class="hint">
                {move || match count.get().saturating_sub(MOST_ROWS) {
                    0 => "Or drag the rings on the plot.".to_owned(),
                    more => format!("The design file holds {more} more."),
                }}
            </p>
        </div>
    }
}

#[component]
fn BitErrors() -> impl IntoView {
    let store: Store = expect_context();
    let bits = store.select(|design| design.word.bits() as usize);
    let row = move |index: usize| {
        let value = store.select(move |design| match &design.budget.tail {
            TailLimit::BitErrors { p } => p.get(index).copied().unwrap_or_default(),
            _ => 0.0,
        });
        let set = move |rise| {
            store.edit(|design| {
                if let TailLimit::BitErrors { p } = &mut design.budget.tail {
                    p[index] = rise;
                }
            })
        };
        view! { <Field label=format!("Bit {} rises", bits.get() - 1 - index) slider=Slider::Linear(0.0, 0.5, 0.001) value commit=Callback::new(set) /> }
    };
    view! {
        <p class="hint">"As in the paper: allow the errors that an all-zero word suffers when each bit rises with this probability."</p>
        {move || (0..bits.get()).map(row).collect_view()}
    }
}

/// One of the budget's optional limits.
#[component]
fn Limit(
    label: &'static str,
    hint: &'static str,
    unit: &'static str,
    slider: Slider,
    place: fn(&mut Budget) -> &mut Option<f64>,
) -> impl IntoView {
    let store: Store = expect_context();
    let value = store.select(move |design| *place(&mut design.budget.clone()));
    let commit = Callback::new(move |limit| store.edit(|design| *place(&mut design.budget) = limit));
    view! { <OptionalField label hint unit slider value commit /> }
}
