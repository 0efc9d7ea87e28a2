//! Step 3: the kind of channel, and its presets.

use leptos::prelude::*;
use vdb_explorer::units::si;
use vdb_explorer::{BitFlip, Channel, Design, I2c, SpeedMode};

use super::bus::Bus;
use super::states::StateTable;
use crate::examples;
use crate::state::Store;
use crate::ui::{Choice, Field, Slider, Step};

struct Preset {
    name: String,
    channel: Channel,
    false_stop: Option<f64>,
}

impl Preset {
    /// Whether `channel` is this one, but for its modulator, its tolerances or its table.
    fn describes(&self, channel: &Channel) -> bool {
        let (Some(preset), Some(bus)) = (self.channel.i2c(), channel.i2c()) else {
            return std::mem::discriminant(&self.channel) == std::mem::discriminant(channel);
        };
        let mut preset = preset.clone();
        (preset.modulator, preset.nominal_code, preset.ranges) = (bus.modulator.clone(), bus.nominal_code, bus.ranges);
        preset == *bus
    }
}

fn presets() -> Vec<Preset> {
    let specified = SpeedMode::ALL.iter().map(|&mode| Preset {
        name: format!("{}, {}", mode.name(), si(mode.clock_hz(), "Hz")),
        channel: Channel::I2c(I2c::specification(mode)),
        false_stop: Some(SpeedMode::FALSE_STOP),
    });
    let others = [
        ("The paper's bus (optimistic)", Channel::I2c(I2c::paper())),
        ("Bit flips, as in the paper", Channel::BitFlip(BitFlip::default())),
        ("A table of states (SPI, other)", Channel::States(examples::states())),
    ];
    specified.chain(others.map(|(name, channel)| Preset { name: name.into(), channel, false_stop: None })).collect()
}

/// Says where this channel's errors come from, and whether its receiver is a cautious one.
fn regime(design: &Design) -> String {
    let bus = match &design.channel {
        Channel::I2c(bus) => bus,
        Channel::BitFlip(_) => {
            return "Each bit falls and rises with probabilities of its own. The benefit is the sum of their squares."
                .into();
        }
        _ => {
            return "Each bit is sent in one of these states. Enter what you measured; the benefit may be in any unit."
                .into();
        }
    };
    let cause = match bus.off_ohm {
        Some(_) => "Errors come from a divider: the leak to ground holds a weakly pulled 1 down.",
        None => "Errors come from a slow rise: a weakly pulled 1 is late.",
    };
    let highest_v = bus.ranges.threshold_v.map_or(bus.threshold_v, |range| range[1]);
    let is_cautious = bus.sample_at <= bus.scl_low && highest_v >= 0.699 * bus.supply_v;
    let receiver =
        if is_cautious { "" } else { " Optimistic: the I2C specification wants 0.7 of the supply before SCL rises." };
    format!("{cause}{receiver}")
}

#[component]
pub fn BusStep() -> impl IntoView {
    let store: Store = expect_context();
    let presets = StoredValue::new(presets());
    let names: Vec<_> = presets.read_value().iter().map(|preset| preset.name.clone()).collect();
    let chosen =
        store.select(move |design| presets.read_value().iter().position(|preset| preset.describes(&design.channel)));
    let choose = move |index: usize| {
        let preset = &presets.read_value()[index];
        store.edit(|design| (design.channel, design.budget.false_stop) = (preset.channel.clone(), preset.false_stop))
    };
    let editor = store.select(|design| (design.channel.i2c().is_some(), matches!(design.channel, Channel::BitFlip(_))));
    view! {
        <Step number=3 title="Bus"
            hint="What carries the bits. A weaker pull-up wastes less on each 0, but may lose a 1.">
            <Choice label="Channel" hint=store.select(regime) options=names chosen otherwise="Your own I2C bus"
                commit=Callback::new(choose) />
            {move || match editor.get() {
                (true, _) => Bus().into_any(),
                (_, true) => Flips().into_any(),
                _ => StateTable().into_any(),
            }}
        </Step>
    }
}

#[component]
fn Flips() -> impl IntoView {
    let store: Store = expect_context();
    let bind = move |place: fn(&mut BitFlip) -> &mut f64| {
        let value = store.select(move |design| match &design.channel {
            Channel::BitFlip(channel) => *place(&mut channel.clone()),
            _ => 0.0,
        });
        let set = move |value| {
            store.edit(|design| {
                if let Channel::BitFlip(channel) = &mut design.channel {
                    *place(channel) = value;
                }
            })
        };
        (value, Callback::new(set))
    };
    let (largest, resolution) = (bind(|channel| &mut channel.max_p), bind(|channel| &mut channel.resolution));
    view! {
        <Field label="Largest flip" hint="No flip probability may exceed this." slider=Slider::Linear(0.0, 1.0, 0.01)
            value=largest.0 commit=largest.1 />
        <Field label="Resolution" hint="Flip probabilities are multiples of this." value=resolution.0
            commit=resolution.1 />
    }
}
