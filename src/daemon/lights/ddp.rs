//! The Distributed Display Protocol, as WLED takes it: UDP, with no reply.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, ToSocketAddrs, UdpSocket};

pub type Colour = [u8; 3];

const VERSION_1: u8 = 0x40;
/// On a frame's last packet, which makes it show.
const PUSH: u8 = 0x01;
const RGB_8_BITS: u8 = 0x0b;
const DISPLAY: u8 = 0x01;
const LAST_SEQUENCE: u8 = 15;
const LEDS_PER_PACKET: usize = 480;

pub struct Controller {
    socket: UdpSocket,
    sequence: u8,
}

impl Controller {
    pub fn open(address: &str) -> io::Result<Controller> {
        let address = address
            .to_socket_addrs()?
            .next()
            .ok_or(io::ErrorKind::NotFound)?;
        let socket = match address {
            SocketAddr::V4(_) => UdpSocket::bind((Ipv4Addr::UNSPECIFIED, 0))?,
            SocketAddr::V6(_) => UdpSocket::bind((Ipv6Addr::UNSPECIFIED, 0))?,
        };
        socket.connect(address)?;
        socket.set_nonblocking(true)?;
        Ok(Controller {
            socket,
            sequence: 0,
        })
    }

    /// Every LED is sent each time, so a lost packet leaves no light on. An error may be that of an
    /// earlier frame.
    pub fn show(&mut self, leds: &[Colour]) -> io::Result<()> {
        let earlier = self.socket.take_error()?;
        let packets = leds.chunks(LEDS_PER_PACKET);
        let count = packets.len();
        for (index, leds) in packets.enumerate() {
            self.sequence = self.sequence % LAST_SEQUENCE + 1;
            let flags = if index + 1 == count {
                VERSION_1 | PUSH
            } else {
                VERSION_1
            };
            let bytes = leds.as_flattened();
            let mut packet = vec![flags, self.sequence, RGB_8_BITS, DISPLAY];
            packet.extend(((index * LEDS_PER_PACKET * size_of::<Colour>()) as u32).to_be_bytes());
            packet.extend((bytes.len() as u16).to_be_bytes());
            packet.extend(bytes);
            self.socket.send(&packet)?;
        }
        earlier.map_or(Ok(()), Err)
    }
}
