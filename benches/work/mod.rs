//! An operator for the benchmarks, who times each reading and keeps the physical rack.
#![allow(dead_code, reason = "each benchmark uses a part of this")]

use std::collections::BTreeMap;

use hardware_sim::{Link, Process, Sizes};
use serde_json::{Value, json};

use crate::support::{Shop, Socket, milliseconds};

pub struct Operator {
    pub links: Vec<Link>,
    /// The size in each cell that this operator has filled.
    pub rack: BTreeMap<String, f64>,
    pub kits: u64,
    sizes: [Sizes; 2],
    screen: Socket,
    keys: Socket,
    status: Value,
}

impl Operator {
    /// For the sample pair on `TWO_GAUGES`.
    pub fn new(shop: &Shop) -> Operator {
        let links = ["bore", "shaft"]
            .map(|name| Link::plug(&shop.path(name)).unwrap())
            .into();
        let sizes = [(150.0, 1), (149.917, 2)]
            .map(|(min, seed)| Process::new(min, min + 0.04, 0.0001).start(seed).unwrap());
        let mut operator = Operator {
            links,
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
        (self.screen, self.keys) = (shop.socket(), shop.socket());
        self.status = self.screen.ask(&json!({"command": "subscribe"}))["status"].take();
    }

    pub fn ask(&mut self, request: &Value) -> Value {
        self.keys.ask(request)
    }

    fn take_out(&mut self, cells: &Value) {
        for cell in cells.as_array().unwrap() {
            self.rack.remove(cell.as_str().unwrap());
        }
    }

    /// Right after [`Operator::measure`].
    pub fn undo_reading(&mut self) {
        let reply = self.ask(&json!({"command": "undo"}));
        self.take_out(&reply["notice"]["cells"]);
    }

    /// Takes out what the screen asks for, measures a part, and returns the milliseconds to its instruction.
    pub fn measure(&mut self) -> f64 {
        while self.status["task"]["action"] != "measure" {
            let (cells, kit) = (
                self.status["task"]["cells"].take(),
                self.status["kit"]["number"].as_u64(),
            );
            self.take_out(&cells);
            self.kits += u64::from(kit.is_some());
            self.ask(&kit.map_or(
                json!({"command": "remove", "cell": cells[0]}),
                |number| json!({"command": "confirm", "number": number}),
            ));
            self.status = self.screen.receive()["status"].take();
        }
        let gauge = usize::from(self.status["next_dimension"] == "shaft");
        let (frame, mut line) = (
            format!("{:.4}\r", self.sizes[gauge].reading()),
            String::new(),
        );
        let taken = milliseconds(|| {
            self.links[gauge].send(frame.as_bytes()).unwrap();
            std::io::BufRead::read_line(&mut self.screen.0, &mut line).unwrap();
        });
        let before = self.status["last_reading"]["id"].clone();
        self.status = serde_json::from_str::<Value>(&line).unwrap()["status"].take();
        assert_ne!(
            self.status["last_reading"]["id"], before,
            "the change was not this reading"
        );
        if let Some(cell) = self.status["notices"][0]["cells"][0].as_str() {
            assert!(
                self.rack
                    .insert(cell.into(), frame.trim().parse().unwrap())
                    .is_none(),
                "{cell} is occupied"
            );
        }
        taken
    }
}
