//! One web worker, from its start to its end.

use js_sys::{Atomics, Int32Array, SharedArrayBuffer};
use leptos::prelude::document;
use wasm_bindgen::prelude::*;
use web_sys::{ErrorEvent, Event, MessageEvent, Worker, WorkerOptions, WorkerType};

use crate::browser;
use crate::jobs::protocol::{Reply, Request};

#[wasm_bindgen]
extern "C" {
    type BroadcastChannel;
    #[wasm_bindgen(constructor)]
    fn new(name: &str) -> BroadcastChannel;
    #[wasm_bindgen(method, setter)]
    fn set_onmessage(this: &BroadcastChannel, listener: &JsValue);
    #[wasm_bindgen(method)]
    fn close(this: &BroadcastChannel);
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
        let script =
            document().query_selector("meta[name=worker-script]")?.and_then(|meta| meta.get_attribute("content"));
        let name = format!("vdb-explorer {}", js_sys::Math::random());
        let options = WorkerOptions::new();
        options.set_type(WorkerType::Module);
        options.set_name(&name);
        let worker = Worker::new_with_options(&script.unwrap_or_default(), &options)?;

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
        let crashes = BroadcastChannel::new(&name);
        crashes.set_onmessage(on_crash.as_ref());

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
        self.crashes.set_onmessage(&JsValue::NULL);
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
