//! Letters made of half blocks, which every terminal and the Linux console can draw.

use embedded_graphics::image::GetPixel;
use embedded_graphics::mono_font::{MonoFont, iso_8859_1, iso_8859_2, iso_8859_5, iso_8859_7};
use embedded_graphics::prelude::{OriginDimensions, Point};

#[derive(Clone, Copy)]
pub struct Lettering {
    /// The same face for Western, Central European, Cyrillic and Greek letters.
    fonts: [&'static MonoFont<'static>; 4],
    /// The pixel rows that capitals use.
    rows: (i32, i32),
    scale: usize,
}

const fn wide(scale: usize) -> Lettering {
    let fonts = [
        &iso_8859_1::FONT_6X10,
        &iso_8859_2::FONT_6X10,
        &iso_8859_5::FONT_6X10,
        &iso_8859_7::FONT_6X10,
    ];
    Lettering {
        fonts,
        rows: (1, 8),
        scale,
    }
}

const NARROW: Lettering = Lettering {
    fonts: [
        &iso_8859_1::FONT_4X6,
        &iso_8859_2::FONT_4X6,
        &iso_8859_5::FONT_4X6,
        &iso_8859_7::FONT_4X6,
    ],
    rows: (0, 5),
    scale: 1,
};

/// Largest first.
pub const LETTERINGS: [Lettering; 6] = [wide(6), wide(4), wide(3), wide(2), wide(1), NARROW];

/// A column of pixels, top first.
type Column = Vec<bool>;

impl Lettering {
    /// The terminal rows of `text`, wrapped between words. `None` if a word is too wide or has no glyphs.
    pub fn draw(self, text: &str, width: usize) -> Option<Vec<String>> {
        let blank = vec![false; (self.rows.1 - self.rows.0) as usize];
        let space = if self.rows.0 == 0 { 2 } else { 3 };
        let mut lines: Vec<Vec<Column>> = Vec::new();
        let mut starts_clause = false;
        for word in text.split(' ') {
            let glyphs: Vec<Vec<Column>> = word
                .trim_end_matches(',')
                .chars()
                .map(|c| self.glyph(c))
                .collect::<Option<_>>()?;
            let columns = glyphs.join(&blank);
            match lines.last_mut().filter(|line| {
                !starts_clause && (line.len() + space + columns.len()) * self.scale <= width
            }) {
                Some(line) => line.extend(std::iter::repeat_n(blank.clone(), space).chain(columns)),
                None if columns.len() * self.scale <= width => lines.push(columns),
                None => return None,
            }
            starts_clause = word.ends_with(',');
        }
        let gap = vec![String::new(); self.scale / 2];
        Some(
            lines
                .iter()
                .map(|line| self.half_blocks(line, blank.len()))
                .collect::<Vec<_>>()
                .join(&gap[..]),
        )
    }

    fn glyph(self, c: char) -> Option<Vec<Column>> {
        // The narrow face has a bar through its zero, which makes it look like an 8.
        let c = if c == '0' && self.rows == NARROW.rows {
            'O'
        } else {
            c
        };
        // A font maps what it lacks to its question mark.
        let font = self.fonts.into_iter().find(|font| {
            c == '?' || font.glyph_mapping.index(c) != font.glyph_mapping.index('?')
        })?;
        let (width, height) = (
            font.character_size.width as i32,
            font.character_size.height as i32,
        );
        let (index, per_row) = (
            font.glyph_mapping.index(c) as i32,
            font.image.size().width as i32 / width,
        );
        let corner = Point::new(index % per_row * width, index / per_row * height);
        let is_set = |x, y| {
            font.image
                .pixel(corner + Point::new(x, y))
                .is_some_and(|pixel| pixel.is_on())
        };
        let columns = (0..width).map(|x| {
            (self.rows.0..self.rows.1)
                .map(|y| is_set(x, y))
                .collect::<Column>()
        });
        Some(columns.filter(|column| column.contains(&true)).collect())
    }

    fn half_blocks(self, columns: &[Column], height: usize) -> Vec<String> {
        // An odd height leaves its spare half row on top.
        let spare = height * self.scale % 2;
        let is_set = |column: &Column, half_row: usize| {
            half_row
                .checked_sub(spare)
                .is_some_and(|y| column[y / self.scale])
        };
        let block = |column: &Column, row: usize| {
            [[" ", "▄"], ["▀", "█"]][usize::from(is_set(column, 2 * row))]
                [usize::from(is_set(column, 2 * row + 1))]
        };
        (0..(height * self.scale).div_ceil(2))
            .map(|row| {
                columns
                    .iter()
                    .map(|column| block(column, row).repeat(self.scale))
                    .collect()
            })
            .collect()
    }
}
