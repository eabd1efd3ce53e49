//! Files and pages out.

mod columns;
pub mod desk;
mod dfq;
mod document;
mod export;
mod export_parts;
mod fates;
mod field;
mod gauge_study;
mod html;
mod kit_log;
mod label;
mod overview;
mod pick_list;
mod plot;
pub mod risk;
mod statistics;
mod table_file;
mod time;
mod trace;
mod whole_file;
mod xlsx_failure;

pub use document::{Block, Document, Tone, percent};
pub use export::{Export, FileFormat, Subject};
pub use gauge_study::gauge_study;
pub use html::page;
pub use kit_log::{EVENT_HEADER, KIT_HEADER, event_line, kit_line};
pub use label::{LabelTemplate, cell_sheet};
pub use overview::{Overview, shift_report};
pub use pick_list::{Highest, PickList};
pub use statistics::{add_production, add_verdict};
pub use table_file::{write_csv, write_xlsx};
pub use time::{PeriodError, local, parse_period};
pub use trace::trace;
pub use whole_file::write_whole;
pub use xlsx_failure::ScratchError;
