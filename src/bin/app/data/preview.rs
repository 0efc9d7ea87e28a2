//! What was found in a file, and what to check about it.

use leptos::html;
use leptos::prelude::*;
use vdb_explorer::import::{Column, Preview};

/// A preview of a very wide file would be slow to lay out and no more telling.
const MOST_COLUMNS: usize = 40;

pub fn warnings(warnings: &[String]) -> AnyView {
    warnings.iter().map(|warning| view! { <p class="warning">{sentence(warning)}</p> }).collect_view().into_any()
}

/// A library message as a sentence.
pub fn sentence(text: &str) -> String {
    let first_word = text.split(' ').next().unwrap_or("");
    let mut chars = text.chars();
    // A file's name keeps its case.
    match chars.next().filter(|_| first_word.chars().all(char::is_alphabetic)) {
        Some(first) => format!("{}{}.", first.to_uppercase(), chars.as_str()),
        None => format!("{text}."),
    }
}

/// The format, the first rows, and the rows used and skipped.
pub fn preview(preview: &Preview) -> AnyView {
    let noun = if preview.capture.is_some() { "Reads" } else { "Rows" };
    let used = (preview.used > 0).then(|| format!("{noun} used: {}", preview.used));
    let skipped = preview.skipped.iter().map(|skipped| format!("Skipped {skipped}"));
    let facts = used.into_iter().chain(skipped).map(|fact| view! { <li>{fact}</li> }).collect_view();
    view! {
        <section class="preview" aria-label=format!("Preview of {}", preview.file)>
            <b>{preview.file.clone()}</b>
            <p class="hint">{preview.format.join(", ")}</p>
            {(!preview.rows.is_empty()).then(|| first_rows(preview))}
            <ul class="hint">{facts}</ul>
        </section>
    }
    .into_any()
}

fn first_rows(preview: &Preview) -> AnyView {
    let class = |index| if preview.chosen == Some(index) { "chosen" } else { "" };
    let heading = |(index, column): (usize, &Column)| {
        let name = if column.name.is_empty() { format!("Column {}", column.number) } else { column.name.clone() };
        view! { <th scope="col" class=class(index)>{name}</th> }
    };
    let cell = |(index, text): (usize, &String)| view! { <td class=class(index)>{text.clone()}</td> };
    let row = |(line, cells): &(u64, Vec<String>)| {
        let cells = cells.iter().enumerate().take(MOST_COLUMNS).map(cell).collect_view();
        view! { <tr><th scope="row">{*line}</th>{cells}</tr> }
    };
    let headings = preview.columns.iter().enumerate().take(MOST_COLUMNS).map(heading).collect_view();
    let scroller = NodeRef::<html::Div>::new();
    Effect::new(move |_| {
        let scroller = scroller.get()?;
        let (frame, chosen) = (scroller.get_bounding_client_rect(), scroller.query_selector(".chosen").ok()??);
        scroller.set_scroll_left((chosen.get_bounding_client_rect().right() - frame.right()).ceil() as i32);
        Some(())
    });
    view! {
        <div class="scroll" node_ref=scroller tabindex="0" role="group" aria-label="First rows">
            <table>
                <thead><tr><th scope="col">"Line"</th>{headings}</tr></thead>
                <tbody>{preview.rows.iter().take(4).map(row).collect_view()}</tbody>
            </table>
        </div>
    }
    .into_any()
}
