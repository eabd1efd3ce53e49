//! An operator for the benchmarks, who times each reading and keeps the physical rack.
#![allow(dead_code, reason = "each benchmark uses a part of this")]

use std::collections::BTreeMap;
use std::time::Instant;

use hardware_sim::{Link, Sizes};
use serde_json::{Value, json};

use crate::support::{Shop, Socket, list, milliseconds_since, sizes};

/// Places in `links` and `sizes`.
pub const BORE: usize = 0;
pub const SHAFT: usize = 1;

pub struct Operator {
    pub links: Vec<Link>,
    /// The size in each cell that this operator has filled.
    pub rack: BTreeMap<String, f64>,
    pub kits: u64,
    /// Each gauge is named for its dimension.
    names: Vec<String>,
    sizes: Vec<Sizes>,
    screen: Socket,
    keys: Socket,
    status: Value,
}

impl Operator {
    /// For the sample pair on `TWO_GAUGES`.
    pub fn new(shop: &Shop) -> Operator {
        let bore = ("bore".into(), sizes(150.0, 0.04, 1));
        let shaft = ("shaft".into(), sizes(149.917, 0.04, 2));
        Operator::at_gauges(shop, vec![bore, shaft])
    }

    pub fn at_gauges(shop: &Shop, gauges: Vec<(String, Sizes)>) -> Operator {
        let (names, sizes): (Vec<String>, _) = gauges.into_iter().unzip();
        let mut operator = Operator {
            links: names.iter().map(|name| shop.plug(name)).collect(),
            names,
            rack: BTreeMap::new(),
            kits: 0,
            sizes,
            screen: shop.socket(),
            keys: shop.socket(),
            status: Value::Null,
        };
        operator.reconnect(shop);
        operator
    }

    /// After anything that changed the screen unasked.
    pub fn reconnect(&mut self, shop: &Shop) {
        shop.await_gauges();
        self.screen = shop.socket();
        self.keys = shop.socket();
        self.status = self
            .screen
            .ask(&json!({"command": "subscribe", "changes": true}))["status"]
            .take();
    }

    pub fn unplug_shaft_gauge(&mut self) {
        self.links.truncate(SHAFT);
    }

    pub fn ask(&mut self, request: &Value) -> Value {
        self.keys.ask(request)
    }

    fn take_out(&mut self, cells: &Value) {
        for cell in list(cells) {
            self.rack.remove(cell.as_str().unwrap());
        }
    }

    /// Right after [`Operator::measure`].
    pub fn undo_reading(&mut self) {
        let reply = self.ask(&json!({"command": "undo"}));
        self.take_out(&reply["notice"]["cells"]);
    }

    /// Takes the kit on offer, or the piece that is to be set aside.
    fn take_what_is_asked_for(&mut self) {
        let cells = self.status["task"]["cells"].clone();
        self.take_out(&cells);
        if let Some(number) = self.status["kit"]["number"].as_u64() {
            self.kits += 1;
            self.ask(&json!({"command": "confirm", "number": number}));
        } else {
            self.ask(&json!({"command": "remove", "cell": cells[0]}));
        }
        let line = self.screen.receive_line();
        self.take_changes(&line);
    }

    fn take_changes(&mut self, line: &str) {
        let reply: Value = serde_json::from_str(line).unwrap();
        for (key, value) in reply["changes"].as_object().unwrap() {
            self.status[key] = value.clone();
        }
    }

    pub fn is_offered_a_kit(&self) -> bool {
        !self.status["kit"].is_null()
    }

    /// Takes out what the screen asks for, and measures a piece.
    /// Returns the milliseconds from its frame to its instruction.
    pub fn measure(&mut self) -> f64 {
        while self.status["task"]["action"] != "measure" {
            self.take_what_is_asked_for();
        }
        let is_asked = |name: &String| self.status["next_dimension"] == **name;
        let gauge = self.names.iter().position(is_asked).unwrap();
        let frame = format!("{:.4}\r", self.sizes[gauge].reading());

        let start = Instant::now();
        self.links[gauge].send(frame.as_bytes()).unwrap();
        let line = self.screen.receive_line();
        let taken = milliseconds_since(start);

        let before = self.status["last_reading"]["id"].clone();
        self.take_changes(&line);
        assert_ne!(
            self.status["last_reading"]["id"], before,
            "the change was not this reading"
        );
        if let Some(cell) = self.status["notices"][0]["cells"][0].as_str() {
            let size = frame.trim().parse().unwrap();
            let displaced = self.rack.insert(cell.into(), size);
            assert!(displaced.is_none(), "{cell} is occupied");
        }
        taken
    }
}
