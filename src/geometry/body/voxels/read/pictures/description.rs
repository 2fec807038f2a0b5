//! What ImageJ, OME and tifffile say of a stack in the description of its first page.

use super::super::samples::Voxel;

pub(super) struct Description(pub String);

impl Description {
    /// The number of pages, if they are the slices of one volume. `pixel` is the number of samples in a pixel, and
    /// `page` that in a page.
    pub fn pages(&self, pixel: usize, page: usize) -> Result<usize, String> {
        let count = |text: Option<&str>| text.and_then(|text| text.parse().ok()).unwrap_or(1_usize);
        let (axes, pages) = if let Some(shape) = self.shape() {
            let long = shape.iter().filter(|&&length| length > 1).count();
            let all = shape.iter().fold(1_usize, |all, &length| all.saturating_mul(length));
            // A program that crops a picture may keep its description.
            let pages = if page > 0 && all.is_multiple_of(page) && long > 2 { all / page } else { 1 };
            ([1, pages, if pages > 1 && long > 3 + usize::from(pixel > 1) { 2 } else { 1 }], pages)
        } else if self.ome("SizeZ").is_some() {
            let [channels, slices, times] = ["SizeC", "SizeZ", "SizeT"].map(|name| count(self.ome(name)));
            if self.0.matches("<Pixels ").count() > 1 {
                return Err("holds several images; save one of them as a plain stack".into());
            }
            // The other pages may be in other files.
            ([channels / pixel, slices, times], 1)
        } else {
            (["channels", "slices", "frames"].map(|key| count(self.imagej(key))), count(self.imagej("images")))
        };
        // Some programs call the pages of a plain stack channels, but then there are more than a colour has.
        if (2..=4).contains(&axes[0]) || axes.iter().filter(|&&count| count > 1).count() > 1 {
            return Err("is a hyperstack, with several channels or times; save one of them as a plain stack".into());
        }
        Ok(pages)
    }

    /// `resolution` is in pixels to a unit, along x and y.
    pub fn voxel(&self, resolution: [Option<f64>; 2], is_stack: bool) -> Option<Voxel> {
        if let (Some(unit), [Some(x), Some(y)]) = (self.imagej("unit"), resolution) {
            // ImageJ leaves out a spacing of 1.
            let z = self.imagej("spacing").map_or(Some(1.0), |spacing| spacing.parse().ok())?;
            return Voxel::new(&[1.0 / x, 1.0 / y, z], &unit.replace("\\u00B5", "µ"));
        }
        let unit = |axis: &str| self.ome(&format!("PhysicalSize{axis}Unit")).unwrap_or("µm");
        let side = |axis: &&str| {
            let scale = if unit(axis) == unit("X") { 1.0 } else { metres(unit(axis))? / metres(unit("X"))? };
            Some(self.ome(&format!("PhysicalSize{axis}"))?.parse::<f64>().ok()? * scale)
        };
        let sides: Option<Vec<_>> = ["X", "Y", "Z"][..if is_stack { 3 } else { 2 }].iter().map(side).collect();
        Voxel::new(&sides?, &unit("X").replace("&#181;", "µ"))
    }

    /// Whether tifffile wrote it, with the shape of its array.
    pub fn shape(&self) -> Option<Vec<usize>> {
        let json: serde_json::Value = serde_json::from_str(&self.0).ok()?;
        json["shape"].as_array()?.iter().map(|length| Some(length.as_u64()? as usize)).collect()
    }

    fn imagej(&self, key: &str) -> Option<&str> {
        let mut lines = self.0.lines().filter(|_| self.0.starts_with("ImageJ="));
        lines.find_map(|line| Some(line.strip_prefix(key)?.strip_prefix('=')?.trim()))
    }

    /// An attribute of the first `Pixels` element.
    fn ome(&self, name: &str) -> Option<&str> {
        let element = self.0.split_once("<OME")?.1.split_once("<Pixels")?.1.split_once('>')?.0;
        let pieces: Vec<_> = element.split(['"', '\'']).collect();
        pieces.as_chunks().0.iter().find(|[key, _]| key.trim().trim_end_matches('=') == name).map(|[_, value]| *value)
    }
}

fn metres(unit: &str) -> Option<f64> {
    match unit {
        "m" => Some(1.0),
        "cm" => Some(1e-2),
        "mm" => Some(1e-3),
        "µm" | "um" | "&#181;m" => Some(1e-6),
        "nm" => Some(1e-9),
        _ => None,
    }
}
