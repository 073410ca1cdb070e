//! The arguments of pictures.

use selvedge::Options;

use super::values::{numbers, plane};

#[derive(clap::Args)]
#[command(next_help_heading = "Pictures")]
pub struct Picture {
    /// From where to look: AZIMUTH,ELEVATION in degrees, a direction X,Y,Z, or top, bottom, front, back, left or right
    /// [default: 35,25]
    #[arg(long, value_parser = view, allow_hyphen_values = true)]
    view: Option<View>,
    /// The width and the height [default: 1200 wide, and as high as the parts need]
    #[arg(long, value_name = "WxH", value_parser = pixels)]
    pixels: Option<(u32, u32)>,
    /// Open the parts along a plane, such as y=0, or A,B,C,D for Ax + By + Cz = D
    #[arg(long, value_name = "PLANE", value_parser = plane, allow_hyphen_values = true)]
    cut: Option<([f64; 3], f64)>,
}

#[derive(Clone, Copy)]
enum View {
    Angles([f64; 2]),
    From([f64; 3]),
}

fn view(text: &str) -> Result<View, &'static str> {
    let named = match text {
        "top" => "0,0,1",
        "bottom" => "0,0,-1",
        "front" => "0,-1,0",
        "back" => "0,1,0",
        "left" => "-1,0,0",
        "right" => "1,0,0",
        other => other,
    };
    let view = numbers(named).map(View::Angles).or(numbers(named).map(View::From));
    view.ok_or("it must be two angles, three coordinates, or top, bottom, front, back, left or right")
}

fn pixels(text: &str) -> Result<(u32, u32), &'static str> {
    let sides =
        text.split_once(['x', 'X', '×', ',']).and_then(|(width, height)| width.parse().ok().zip(height.parse().ok()));
    sides.ok_or("it must be a width and a height, such as 800x600")
}

impl Picture {
    pub fn apply(&self, options: Options) -> Options {
        let options = match self.view {
            Some(View::Angles([azimuth, elevation])) => options.view(azimuth, elevation),
            Some(View::From(direction)) => options.view_from(direction),
            None => options,
        };
        let options = self.pixels.into_iter().fold(options, |options, (width, height)| options.pixels(width, height));
        self.cut.into_iter().fold(options, |options, (normal, offset)| options.cut(normal, offset))
    }
}
