//! A repeat may arrive while its request still waits for a gauge. It must not be told that the gauge
//! is busy, since the piece is then booked all the same.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use tokio::sync::{Mutex, OwnedMutexGuard};

/// Requests with one key go one at a time.
#[derive(Clone, Default)]
pub struct Turns(Arc<Mutex<HashMap<String, Weak<Mutex<()>>>>>);

impl Turns {
    /// The turn lasts as long as what is returned.
    pub async fn wait_for(&self, key: &str) -> OwnedMutexGuard<()> {
        let mut under_way = self.0.lock().await;
        under_way.retain(|_, turn| turn.strong_count() > 0);
        let turn = under_way
            .get(key)
            .and_then(Weak::upgrade)
            .unwrap_or_default();
        under_way.insert(key.into(), Arc::downgrade(&turn));
        drop(under_way);
        turn.lock_owned().await
    }
}
