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

/// A column of pixels, the top one in the lowest bit.
type Column = u16;

/// A text broken into lines for one lettering.
pub struct BigText {
    lettering: Lettering,
    lines: Vec<Vec<Column>>,
}

impl Lettering {
    /// Breaks between words, and always after a comma. `None` if a word is too wide or has no glyphs.
    pub fn set(self, text: &str, width: usize) -> Option<BigText> {
        let most_columns = width / self.scale;
        let space = if self.is_narrow() { 2 } else { 3 };
        let mut lines: Vec<Vec<Column>> = Vec::new();
        let mut starts_clause = false;
        for word in text.split(' ') {
            let columns = self.word(word.trim_end_matches(','))?;
            if columns.len() > most_columns {
                return None;
            }
            match lines.last_mut() {
                Some(line)
                    if !starts_clause && line.len() + space + columns.len() <= most_columns =>
                {
                    line.resize(line.len() + space, 0);
                    line.extend(columns);
                }
                _ => lines.push(columns),
            }
            starts_clause = word.ends_with(',');
        }
        Some(BigText {
            lettering: self,
            lines,
        })
    }

    fn is_narrow(self) -> bool {
        self.rows == NARROW.rows
    }

    fn word(self, word: &str) -> Option<Vec<Column>> {
        let mut columns = Vec::new();
        for c in word.chars() {
            if !columns.is_empty() {
                columns.push(0);
            }
            columns.extend(self.glyph(c)?);
        }
        Some(columns)
    }

    /// Without the blank columns at its sides.
    fn glyph(self, c: char) -> Option<Vec<Column>> {
        // The narrow face has a bar through its zero, which makes it look like an 8.
        let c = if c == '0' && self.is_narrow() { 'O' } else { c };
        // A font maps what it lacks to its question mark.
        let has_it = |font: &&MonoFont| {
            c == '?' || font.glyph_mapping.index(c) != font.glyph_mapping.index('?')
        };
        let font = self.fonts.into_iter().find(has_it)?;
        let width = font.character_size.width as i32;
        let height = font.character_size.height as i32;
        let index = font.glyph_mapping.index(c) as i32;
        let per_row = font.image.size().width as i32 / width;
        let corner = Point::new(index % per_row * width, index / per_row * height);
        let mut columns = Vec::new();
        for x in 0..width {
            let mut column = 0;
            for (bit, y) in (self.rows.0..self.rows.1).enumerate() {
                if font
                    .image
                    .pixel(corner + Point::new(x, y))
                    .is_some_and(|pixel| pixel.is_on())
                {
                    column |= 1 << bit;
                }
            }
            if column != 0 {
                columns.push(column);
            }
        }
        Some(columns)
    }

    fn half_rows(self) -> usize {
        (self.rows.1 - self.rows.0) as usize * self.scale
    }

    fn block(self, column: Column, row: usize) -> char {
        // An odd height leaves its spare half row on top.
        let spare = self.half_rows() % 2;
        let is_set = |half_row: usize| {
            half_row
                .checked_sub(spare)
                .is_some_and(|y| column >> (y / self.scale) & 1 == 1)
        };
        match (is_set(2 * row), is_set(2 * row + 1)) {
            (false, false) => ' ',
            (false, true) => '▄',
            (true, false) => '▀',
            (true, true) => '█',
        }
    }
}

impl BigText {
    fn line_height(&self) -> usize {
        self.lettering.half_rows().div_ceil(2)
    }

    fn gap(&self) -> usize {
        self.lettering.scale / 2
    }

    /// In terminal rows.
    pub fn height(&self) -> usize {
        (self.lines.len() * (self.line_height() + self.gap())).saturating_sub(self.gap())
    }

    pub fn rows(&self) -> Vec<String> {
        let mut rows = Vec::new();
        for line in &self.lines {
            if !rows.is_empty() {
                rows.resize(rows.len() + self.gap(), String::new());
            }
            for row in 0..self.line_height() {
                let mut text = String::new();
                for &column in line {
                    let block = self.lettering.block(column, row);
                    text.extend(std::iter::repeat_n(block, self.lettering.scale));
                }
                rows.push(text);
            }
        }
        rows
    }
}
