//! The database's files, when other users and careless commands get at them.

use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use rustix::process::Signal;

use crate::support::{KITSTATION, Running, Shop, assert_contains, wait_until};

const WAL: &str = "data/station.db-wal";
const SHM: &str = "data/station.db-shm";

fn pieces_after_a_kill(shop: &Shop, daemon: Running) -> usize {
    daemon.stop(Signal::KILL);
    shop.assert_sound();
    let _daemon = shop.start();
    shop.pieces_in_rack()
}

fn shop_with_a_piece() -> (Shop, Running) {
    let shop = Shop::pair(5, "");
    let daemon = shop.start();
    shop.run("enter bore 150.01");
    (shop, daemon)
}

#[test]
fn steps_survive_a_kill_after_the_companions_are_deleted() {
    for files in [&[WAL][..], &[SHM], &[WAL, SHM]] {
        let (shop, daemon) = shop_with_a_piece();
        for file in files {
            fs::remove_file(shop.path(file)).unwrap();
        }
        shop.run("enter bore 150.02");
        assert_eq!(pieces_after_a_kill(&shop, daemon), 2, "{files:?}");
    }
}

#[test]
fn steps_survive_a_kill_after_the_wal_is_replaced_by_an_older_copy() {
    let (shop, daemon) = shop_with_a_piece();
    fs::copy(shop.path(WAL), shop.path("older")).unwrap();
    shop.run("enter bore 150.02");
    fs::rename(shop.path("older"), shop.path(WAL)).unwrap();
    shop.run("enter bore 150.03");
    assert_eq!(pieces_after_a_kill(&shop, daemon), 3);
}

#[test]
fn an_idle_station_saves_the_steps_of_a_deleted_wal() {
    let (shop, daemon) = shop_with_a_piece();
    fs::remove_file(shop.path(WAL)).unwrap();
    wait_until("a new log", || shop.path(WAL).exists());
    assert_eq!(pieces_after_a_kill(&shop, daemon), 1);
}

#[test]
fn while_a_reader_holds_a_deleted_wal_earlier_steps_are_saved_and_new_ones_refused() {
    let (shop, daemon) = shop_with_a_piece();
    let flags = rusqlite::OpenFlags::SQLITE_OPEN_READ_ONLY;
    let reader =
        rusqlite::Connection::open_with_flags(shop.path("data/station.db"), flags).unwrap();
    reader
        .query_one("SELECT id FROM station", [], |_| Ok(()))
        .unwrap();
    fs::remove_file(shop.path(WAL)).unwrap();
    shop.refuses("enter bore 150.02", "restart the station");
    assert_eq!(pieces_after_a_kill(&shop, daemon), 1);
}

#[test]
fn the_steps_of_an_overwritten_wal_can_be_restored() {
    for keeps_length in [false, true] {
        let (shop, daemon) = shop_with_a_piece();
        let length = shop.path(WAL).metadata().unwrap().len() as usize;
        let zeros = if keeps_length { length } else { 0 };
        shop.write(WAL, vec![0; zeros]);
        shop.refuses("enter bore 150.02", "was overwritten");
        daemon.stop(Signal::TERM);
        shop.refuses("run", "was overwritten");
        let said = shop.run("restore data/station.db-rescued");
        assert_contains(&said, "1 part in the rack");
        shop.start();
    }
}

#[test]
fn a_checkpoint_by_another_program_stops_nothing() {
    let (shop, _daemon) = shop_with_a_piece();
    shop.edit_database("PRAGMA wal_checkpoint(TRUNCATE)");
    shop.run("enter bore 150.02");
}

/// The daemon's POSIX locks: at rest, one on the database and one on its index.
fn locked_files(daemon: &Running) -> usize {
    let mut count = 0;
    for entry in fs::read_dir(format!("/proc/{}/fdinfo", daemon.0.id())).unwrap() {
        let info = fs::read_to_string(entry.unwrap().path()).unwrap_or_default();
        if info.contains("POSIX") {
            count += 1;
        }
    }
    count
}

#[test]
fn a_changeover_to_a_file_of_the_database_drops_no_lock() {
    let (shop, daemon) = shop_with_a_piece();
    symlink(shop.path(SHM), shop.path("soft.toml")).unwrap();
    fs::hard_link(shop.path("data/station.db"), shop.path("hard.toml")).unwrap();
    for path in [
        "data/station.db",
        WAL,
        SHM,
        "data/daemon.lock",
        "soft.toml",
        "hard.toml",
    ] {
        shop.refuses(&format!("changeover {path}"), "the station's own database");
    }
    assert_eq!(locked_files(&daemon), 2);
}

#[test]
fn a_password_file_or_a_port_that_is_the_database_drops_no_lock() {
    let settings = "
        web = '127.0.0.1:0'
        web_password_file = 'data/station.db'
        [[gauge]]
        name = 'g'
        port = 'data/station.db-shm'
        protocol = 'plain'
        dimension = 'bore'";
    let shop = Shop::pair(2, settings);
    let daemon = shop.start();
    shop.await_status("both refusals", |status| {
        let shown = status.to_string();
        shown.contains("own database") && shown.contains("not a serial port")
    });
    assert_eq!(locked_files(&daemon), 2);
}

const GROUP: u32 = 61_000;
const SERVICE: u32 = 61_001;
const MEMBER: u32 = 61_002;

/// A data folder as the package makes it, used by two users who share only its group.
struct SharedShop(Shop);

impl SharedShop {
    /// `None` where this process cannot act as other users.
    fn stopped() -> Option<SharedShop> {
        let shop = Shop::pair(5, "group_access = true");
        fs::create_dir(shop.path("data")).unwrap();
        let can_switch = Command::new("setpriv").arg("--version").output().is_ok();
        if !can_switch || chown(shop.path("data"), Some(SERVICE), Some(GROUP)).is_err() {
            eprintln!("skipped: this needs root, and setpriv");
            return None;
        }
        // The build folder may be closed to those users. Another process makes the copy, since a
        // file that this one is writing cannot be run by a test beside it.
        let copied = Command::new("cp")
            .arg(KITSTATION)
            .arg(shop.path("kitstation"))
            .status();
        assert!(copied.unwrap().success());
        for (name, mode) in [
            ("", 0o755),
            ("kitstation", 0o755),
            ("station.toml", 0o644),
            ("recipe.toml", 0o644),
            ("data", 0o770),
        ] {
            fs::set_permissions(shop.path(name), Permissions::from_mode(mode)).unwrap();
        }
        let shared = SharedShop(shop);
        shared.start().stop(Signal::TERM);
        Some(shared)
    }

    fn command(&self, user: u32, line: &str) -> Command {
        let own_group = if user == SERVICE { GROUP } else { user };
        let mut command = Command::new("setpriv");
        command
            .arg(format!("--reuid={user}"))
            .arg(format!("--regid={own_group}"))
            .arg(format!("--groups={GROUP}"))
            .arg("./kitstation")
            .args(line.split(' '))
            .current_dir(self.0.path(""));
        command
    }

    #[track_caller]
    fn run(&self, user: u32, line: &str) {
        let output = self.command(user, line).output().unwrap();
        assert!(output.status.success(), "{output:?}");
    }

    #[track_caller]
    fn start(&self) -> Running {
        self.0.start_with(self.command(SERVICE, "run"))
    }

    fn give_companions_to_the_member(&self, mode: u32) {
        for file in [WAL, SHM] {
            chown(self.0.path(file), Some(MEMBER), Some(MEMBER)).unwrap();
            fs::set_permissions(self.0.path(file), Permissions::from_mode(mode)).unwrap();
        }
    }

    /// Its write-ahead log holds one piece.
    fn killed() -> Option<SharedShop> {
        let shared = SharedShop::stopped()?;
        let daemon = shared.start();
        shared.run(MEMBER, "enter bore 150.01");
        daemon.stop(Signal::KILL);
        Some(shared)
    }
}

#[test]
fn a_members_reading_leaves_its_files_to_the_group() {
    let Some(shared) = SharedShop::stopped() else {
        return;
    };
    shared.run(MEMBER, "log");
    for file in [WAL, SHM] {
        let group = shared.0.path(file).metadata().unwrap().gid();
        assert_eq!(group, GROUP, "{file}");
    }
}

#[test]
fn the_service_can_back_up_and_start_after_a_members_backup_and_restore() {
    let Some(shared) = SharedShop::stopped() else {
        return;
    };
    shared.run(MEMBER, "backup --out data/backups/member.db");
    shared.run(MEMBER, "restore data/backups/member.db");
    shared.run(SERVICE, "backup");
    shared.start();
}

#[test]
fn a_station_starts_over_the_empty_files_that_a_member_left() {
    let Some(shared) = SharedShop::stopped() else {
        return;
    };
    shared.run(MEMBER, "log");
    shared.give_companions_to_the_member(0o660);
    shared.start();
}

#[test]
fn a_members_wal_that_can_be_read_is_taken_over_with_its_steps() {
    let Some(shared) = SharedShop::killed() else {
        return;
    };
    shared.give_companions_to_the_member(0o644);
    let _daemon = shared.start();
    assert_eq!(shared.0.json("status")["cells"][0]["cell"], "A01");
}

#[test]
fn a_members_wal_that_cannot_be_read_is_named_and_not_deleted() {
    let Some(shared) = SharedShop::killed() else {
        return;
    };
    shared.give_companions_to_the_member(0o660);
    let output = shared.command(SERVICE, "run").output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    assert_contains(&said, "db-wal belongs to another user");
}
