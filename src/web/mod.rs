//! The supervisor's pages. They only read: the database, and the daemon's status for the gauges.

mod charts;
mod context;
mod download;
mod filter_form;
mod guard;
mod live;
mod log;
mod query;
mod routes;
mod server;
mod site;
mod tables;
mod trace;

pub use server::{Server, require_password};
pub use site::Site;
