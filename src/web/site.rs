//! The station that the pages are about.

use std::path::PathBuf;

#[derive(Clone)]
pub struct Site {
    pub name: String,
    pub data_dir: PathBuf,
    pub password: Option<String>,
}
