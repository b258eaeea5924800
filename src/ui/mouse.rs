//! Turns mouse reports into gestures on what the last frame drew there.

use std::time::{Duration, Instant};

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::canvas::{Region, Regions};
use crate::editor::{Gesture, Input, Spot};

const DOUBLE_CLICK: Duration = Duration::from_millis(400);
/// A click after a triple one is a single one again.
const MAX_CLICKS: u8 = 3;

#[derive(Default)]
pub struct Mouse {
    /// Of the last frame.
    pub regions: Regions,
    last_press: Option<Press>,
    /// Where the drag began. It goes on in that region wherever the pointer goes.
    dragged: Option<(Rect, Region)>,
}

struct Press {
    position: Position,
    time: Instant,
    /// How many in a row it made.
    clicks: u8,
}

impl Mouse {
    pub fn translate(&mut self, event: MouseEvent) -> Option<Input> {
        let position = Position::new(event.column, event.row);
        let regions = self.regions.iter();
        let mut under = regions
            .rev()
            .find(|(area, _)| area.contains(position))
            .cloned();
        let gesture = match event.kind {
            MouseEventKind::ScrollDown => Gesture::Wheel(1),
            MouseEventKind::ScrollUp => Gesture::Wheel(-1),
            MouseEventKind::Drag(MouseButton::Left) => {
                under = Some(self.dragged.clone()?);
                Gesture::Extend
            }
            MouseEventKind::Down(MouseButton::Left) => {
                let clicks = self.count_press(position);
                self.dragged = under.clone();
                match event.modifiers {
                    KeyModifiers::NONE => Gesture::Press(clicks),
                    KeyModifiers::SHIFT => Gesture::Extend,
                    _ => Gesture::Add,
                }
            }
            _ => return None,
        };
        let spot = under.map_or(Spot::Nothing, |(area, region)| region.spot(area, position));
        Some(Input::Pointer(spot, gesture))
    }

    /// Notes a press, and says whether it is a single, double or triple click.
    fn count_press(&mut self, position: Position) -> u8 {
        let clicks = match &self.last_press {
            Some(last) if last.position == position && last.time.elapsed() < DOUBLE_CLICK => {
                last.clicks % MAX_CLICKS + 1
            }
            _ => 1,
        };
        self.last_press = Some(Press {
            position,
            time: Instant::now(),
            clicks,
        });
        clicks
    }
}
