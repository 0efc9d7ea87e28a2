//! A chart's menu: scales, zoom and exports.

use leptos::prelude::*;
use vdb_explorer::plot::{Figure, Frame, Theme};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, HtmlCanvasElement};

use super::{Plot, canvas};
use crate::browser;
use crate::ui::{Check, Menu, accepting};

/// Exported images are this size, and always light, since they end up in documents.
const EXPORT_SIZE: (u32, u32) = (800, 450);

#[component]
pub fn Options(plot: Plot, stale: Signal<bool>) -> impl IntoView {
    let Plot { figure, frame, lens } = plot;
    let zoom = move |factor| {
        let frame = frame.get();
        lens.write().zoom_by(&frame.x, factor, None);
    };
    let export = move |text: &'static str, save: fn(&Figure, &str)| {
        let click = move |_| figure.with(|figure| save(figure, &browser::file_stem(&figure.title, "plot")));
        view! { <button class="item" disabled=stale on:click=click>{text}</button> }
    };
    let log_x = accepting(move |log| lens.write().log_x = Some(log));
    let log_y = accepting(move |log| lens.write().log_y = Some(log));
    view! {
        <Menu text="Options" label=Signal::derive(move || Some(format!("Options for {}", figure.read().title)))>
            <Show when=move || !figure.read().x.is_named()>
                <Check label="Logarithmic x" checked=Signal::derive(move || figure.read().x.log) commit=log_x />
            </Show>
            <Check label="Logarithmic y" checked=Signal::derive(move || figure.read().y.log) commit=log_y />
            <div class="row">
                <button on:click=move |_| zoom(2.0)>"Zoom in"</button>
                <button on:click=move |_| zoom(0.5)>"Zoom out"</button>
            </div>
            <p class="hint">"Or drag across the plot. Arrow keys read values out."</p>
            {export("Save as SVG", save_svg)}
            {export("Save as PNG", save_png)}
            {export("Save as CSV", save_csv)}
        </Menu>
    }
}

fn save_svg(figure: &Figure, stem: &str) {
    browser::download(&format!("{stem}.svg"), figure.to_svg(EXPORT_SIZE, Theme::Light).as_bytes());
}

fn save_csv(figure: &Figure, stem: &str) {
    // The byte-order mark makes Excel read Ω and µ as UTF-8.
    browser::download(&format!("{stem}.csv"), format!("\u{feff}{}", figure.to_csv()).as_bytes());
}

fn save_png(figure: &Figure, stem: &str) {
    let canvas: HtmlCanvasElement = document().create_element("canvas").expect("canvas is an element").unchecked_into();
    let size = (EXPORT_SIZE.0.into(), EXPORT_SIZE.1.into());
    canvas::paint(&canvas, figure, &Frame::new(figure, size, true), size, Theme::Light, 2.0);
    let name = format!("{stem}.png");
    let save = Closure::once_into_js(move |image: Blob| browser::download_blob(&name, &image));
    canvas.to_blob(save.unchecked_ref()).expect("the canvas holds nothing from another origin");
}
