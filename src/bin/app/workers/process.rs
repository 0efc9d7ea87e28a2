//! One web worker, from its start to its end.

use std::time::Duration;

use js_sys::{Atomics, Int32Array, SharedArrayBuffer};
use leptos::prelude::set_timeout;
use wasm_bindgen::prelude::*;
use web_sys::{BroadcastChannel, ErrorEvent, Event, MessageEvent, Worker};

use crate::browser;
use crate::jobs::protocol::{Reply, Request};

// From www/start.js, which starts the first worker before this code has loaded.
#[wasm_bindgen]
extern "C" {
    type Started;
    #[wasm_bindgen(js_name = vdbTakeWorker, catch)]
    fn take_worker() -> Result<Started, JsValue>;
    #[wasm_bindgen(method, getter)]
    fn worker(this: &Started) -> Worker;
    #[wasm_bindgen(method, getter)]
    fn name(this: &Started) -> String;
    #[wasm_bindgen(method, getter)]
    fn unheard(this: &Started) -> Vec<Event>;
}

/// A worker and its threads, which end when this is dropped.
pub struct Process {
    worker: Worker,
    crashes: BroadcastChannel,
    stop: Option<Int32Array>,
    _listeners: [Closure<dyn Fn(Event)>; 2],
}

impl Process {
    /// Starts a worker. `heard` gets each of its replies, or the reason that it crashed.
    pub fn start(heard: impl Fn(Result<Reply, String>) + Copy + 'static) -> Result<Self, JsValue> {
        let started = take_worker()?;
        let worker = started.worker();
        let on_reply = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            let message = event.unchecked_into::<MessageEvent>().data();
            heard(serde_wasm_bindgen::from_value(message).map_err(|error| error.to_string()));
        });
        let on_crash = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            heard(Err(reason(&event)));
        });
        worker.set_onmessage(Some(on_reply.as_ref().unchecked_ref()));
        worker.set_onerror(Some(on_crash.as_ref().unchecked_ref()));
        let crashes = BroadcastChannel::new(&started.name())?;
        crashes.set_onmessage(Some(on_crash.as_ref().unchecked_ref()));
        for event in started.unheard() {
            let worker = worker.clone();
            set_timeout(move || _ = worker.dispatch_event(&event), Duration::ZERO);
        }

        let stop = browser::is_isolated().then(|| Int32Array::new(&SharedArrayBuffer::new(4)));
        Ok(Self { worker, crashes, stop, _listeners: [on_reply, on_crash] })
    }

    pub fn run(&self, name: &str, id: i32, job: JsValue) -> Result<(), JsValue> {
        let request = Request { name: name.into(), id, job, stop: self.stop.clone().into() };
        self.worker.post_message(&serde_wasm_bindgen::to_value(&request)?)
    }

    /// Asks a running job to finish early. Returns false if there is no shared memory to ask through.
    pub fn ask_to_stop(&self, id: i32, wants_result: bool) -> bool {
        self.stop.as_ref().is_some_and(|stop| Atomics::store(stop, 0, if wants_result { id } else { -id }).is_ok())
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.worker.set_onmessage(None);
        self.worker.set_onerror(None);
        self.worker.terminate();
        self.crashes.set_onmessage(None);
        self.crashes.close();
    }
}

fn reason(event: &Event) -> String {
    let message = match event.dyn_ref::<MessageEvent>() {
        Some(broadcast) => broadcast.data().as_string(),
        None => event.dyn_ref::<ErrorEvent>().map(ErrorEvent::message),
    };
    match message {
        None => "it could not be loaded".into(),
        // A panic has a message of its own. Only a failed allocation aborts without one.
        Some(text) if text.contains("unreachable") || text.contains("memory") => "it ran out of memory".into(),
        Some(text) => text,
    }
}
