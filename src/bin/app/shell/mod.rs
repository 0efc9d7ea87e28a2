//! The page's frame, and the place of each panel in it.

mod header;

use leptos::prelude::*;

use crate::chart::HoveredBit;
use crate::inputs::{BusStep, DataStep, ToleranceStep};
use crate::paper::Gallery;
use crate::result::{Distributions, Results, Schedule, Summary, TradeOff};
use crate::state::Session;
use crate::ui::{self, Appearance, Notices, Step};
use crate::{assess, data, hardware};
use header::Header;

/// What fills the page below its header.
#[derive(Clone, Copy, PartialEq)]
enum View {
    Explorer,
    Paper,
}

#[component]
pub fn App() -> impl IntoView {
    let shown = RwSignal::new(View::Explorer);
    provide_context(shown);
    provide_context(HoveredBit(RwSignal::new(None)));
    Appearance::provide();
    let notices = Notices::provide();
    let session = Session::provide(notices);
    data::Log::provide();
    ui::close_menus_on_leaving();
    Effect::watch(move || session.opened(), move |_, _, _| shown.set(View::Explorer), false);
    Effect::watch(
        move || shown.get(),
        |now, before, _| (Some(now) != before).then(|| window().scroll_to_with_x_and_y(0.0, 0.0)),
        false,
    );
    view! {
        <Header />
        <main>
            <div hidden=move || shown.get() != View::Explorer><Explorer /></div>
            <Show when=move || shown.get() == View::Paper><Gallery /></Show>
        </main>
        {notices.banner()}
    }
}

/// The path from data to export.
#[component]
fn Explorer() -> impl IntoView {
    Results::provide();
    view! {
        <div class="explorer">
            <div class="workbench">
                <div class="inputs stack"><DataStep /><ToleranceStep /><BusStep /></div>
                <Summary />
            </div>
            <div class="details stack">
                <Schedule />
                <Distributions />
                <assess::VerdictPanel />
                <TradeOff />
                <data::CalibrationPanel />
                <Step number=5 title="Export"><hardware::ExportPanel /></Step>
            </div>
        </div>
    }
}
