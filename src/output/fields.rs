//! `fields/*.vti` and `fields.pvd`: VTK image data with raw appended arrays, and its index by time.

use std::path::Path;

use bytemuck::Pod;
use num_traits::AsPrimitive;

use super::file::{self, AtomicFile};
use super::folder::{COLLECTION, FIELDS, Folder};
use super::text::exact;
use crate::Result;
use crate::backend::Precision;
use crate::case::{Domain, Scalar};
use crate::simulation::Quantity;

/// The name and components of each array that every case has.
const ARRAYS: [(&str, &[Quantity]); 4] = [
    ("phase", &[Quantity::Phase]),
    ("velocity", &[Quantity::Velocity(0), Quantity::Velocity(1), Quantity::Velocity(2)]),
    ("pressure", &[Quantity::Pressure]),
    ("fluid_fraction", &[Quantity::FluidFraction]),
];

type Array = (String, Vec<Quantity>);

const BYTE_ORDER: &str = if cfg!(target_endian = "big") { "BigEndian" } else { "LittleEndian" };

pub(crate) struct Fields {
    folder: Folder,
    domain: Domain,
    precision: Precision,
    arrays: Vec<Array>,
    /// Of the files written so far.
    times: Vec<f64>,
}

impl Fields {
    pub fn new(folder: &Folder, domain: &Domain, scalars: &[Scalar], precision: Precision) -> Self {
        let mut arrays = Vec::from(ARRAYS.map(|(name, components)| (name.to_owned(), components.to_vec())));
        arrays.extend(scalars.iter().enumerate().map(|(n, scalar)| (scalar.name.clone(), vec![Quantity::Scalar(n)])));
        Self { folder: folder.clone(), domain: domain.clone(), precision, arrays, times: Vec::new() }
    }

    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// Goes on after the files of these times, and removes any later ones.
    pub fn rewind(&mut self, times: &[f64]) -> Result<()> {
        let index = self.folder.path().join(COLLECTION);
        if times.is_empty() { file::remove(&index) } else { file::write(&index, collection(times)) }?;
        self.times = times.to_vec();
        self.folder.keep_first(&FIELDS, times.len())
    }

    /// Writes the next file, holding one plane in memory at a time. `read` gives a quantity in the plane of this z.
    pub fn write(&mut self, time: f64, read: impl FnMut(Quantity, usize) -> Result<Vec<f64>>) -> Result<()> {
        let path = self.folder.numbered(&FIELDS, self.times.len())?;
        match self.precision {
            Precision::F32 => write_image::<f32>(&path, &self.domain, &self.arrays, time, read)?,
            Precision::F64 => write_image::<f64>(&path, &self.domain, &self.arrays, time, read)?,
        }
        self.times.push(time);
        file::write(&self.folder.path().join(COLLECTION), collection(&self.times))
    }
}

fn write_image<T: Pod>(
    path: &Path,
    domain: &Domain,
    arrays: &[Array],
    time: f64,
    mut read: impl FnMut(Quantity, usize) -> Result<Vec<f64>>,
) -> Result<()>
where
    f64: AsPrimitive<T>,
{
    let [nx, ny, nz] = domain.cells;
    let mut file = AtomicFile::create(path)?;
    file.write(header(domain, arrays, time, size_of::<T>()))?;
    for (_, components) in arrays {
        let mut plane = vec![T::zeroed(); nx * ny * components.len()];
        file.write(((size_of_val(&plane[..]) * nz) as u64).to_ne_bytes())?;
        for z in 0..nz {
            for (component, &quantity) in components.iter().enumerate() {
                for (tuple, value) in plane.chunks_exact_mut(components.len()).zip(read(quantity, z)?) {
                    tuple[component] = value.as_();
                }
            }
            file.write(bytemuck::cast_slice::<T, u8>(&plane))?;
        }
    }
    file.write("\n  </AppendedData>\n</VTKFile>\n")?;
    file.finish()
}

/// Everything up to the underscore that starts the binary data.
fn header(domain: &Domain, arrays: &[Array], time: f64, value_bytes: usize) -> String {
    let [nx, ny, nz] = domain.cells;
    // Extents count points, so a planar case is one layer of points with flat cells between them.
    let extent = format!("0 {nx} 0 {ny} 0 {}", if domain.dim == 3 { nz } else { 0 });
    let origin = domain.position([0.0; 3]).map(exact).join(" ");
    let (h, time, bits) = (exact(domain.spacing()), exact(time), 8 * value_bytes);
    let mut tags = String::new();
    let mut offset = 0;
    for (name, components) in arrays {
        let (name, count) = (attribute(name), components.len());
        tags += &format!(
            r#"
        <DataArray type="Float{bits}" Name="{name}" NumberOfComponents="{count}" format="appended" offset="{offset}"/>"#
        );
        offset += size_of::<u64>() + nx * ny * nz * count * value_bytes;
    }
    format!(
        r#"<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="{BYTE_ORDER}" header_type="UInt64">
  <ImageData WholeExtent="{extent}" Origin="{origin}" Spacing="{h} {h} {h}">
    <FieldData>
      <DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">{time}</DataArray>
    </FieldData>
    <Piece Extent="{extent}">
      <CellData Scalars="phase" Vectors="velocity">{tags}
      </CellData>
    </Piece>
  </ImageData>
  <AppendedData encoding="raw">
    _"#
    )
}

/// Text that stays text between the quotes of an XML attribute.
fn attribute(text: &str) -> String {
    let escaped = |c: char| match c {
        '&' | '<' | '>' | '"' | '\'' | '\t' | '\n' | '\r' => format!("&#{};", u32::from(c)),
        // XML has no way to write these.
        '\0'..' ' => char::REPLACEMENT_CHARACTER.into(),
        _ => c.into(),
    };
    text.chars().map(escaped).collect()
}

fn collection(times: &[f64]) -> String {
    let entry = |(index, &time)| {
        format!("\n    <DataSet timestep=\"{}\" part=\"0\" file=\"{}\"/>", exact(time), FIELDS.name(index))
    };
    let entries: String = times.iter().enumerate().map(entry).collect();
    format!(
        r#"<?xml version="1.0"?>
<VTKFile type="Collection" version="1.0" byte_order="{BYTE_ORDER}">
  <Collection>{entries}
  </Collection>
</VTKFile>
"#
    )
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;
    use crate::Error;
    use crate::case::Formula;
    use crate::output::test_domain;

    /// The cell's number, plus hundreds that tell the quantities apart.
    fn numbered_cells(quantity: Quantity, cells: usize) -> Result<Vec<f64>> {
        let hundreds = match quantity {
            Quantity::Phase => 0,
            Quantity::Velocity(axis) => 1 + axis,
            Quantity::Pressure => 4,
            Quantity::Scalar(n) => 6 + n,
            _ => 5,
        };
        Ok((0..cells).map(|cell| (100 * hundreds + cell) as f64).collect())
    }

    /// Finds an array as a reader does: by its offset from the underscore, and the length stored there.
    fn array<T: Pod>(file: &[u8], name: &str) -> Vec<T> {
        let text = String::from_utf8_lossy(file);
        let tag = text.split_once(&format!("Name=\"{name}\"")).unwrap().1;
        let offset: usize = tag.split_once("offset=\"").unwrap().1.split_once('"').unwrap().0.parse().unwrap();
        let (length, data) = file[text.find(" _").unwrap() + 2 + offset..].split_at(8);
        bytemuck::pod_collect_to_vec(&data[..bytemuck::pod_read_unaligned::<u64>(length) as usize])
    }

    fn written(cells: [usize; 3], precision: Precision) -> Vec<u8> {
        let dir = tempfile::tempdir().unwrap();
        let dye = Scalar { name: "dye".into(), diffusivity: 0.0, initial: Formula::number(0.0) };
        let mut fields = Fields::new(&Folder(dir.path().into()), &test_domain(cells), &[dye], precision);
        fields
            .write(0.0, |quantity, z| {
                Ok(numbered_cells(quantity, cells.iter().product())?.split_off(z * cells[0] * cells[1]))
            })
            .unwrap();
        fs::read(dir.path().join("fields/fields_000000.vti")).unwrap()
    }

    #[test]
    fn a_planar_file_is_flat_with_interleaved_velocity() {
        let file = written([2, 1, 1], Precision::F32);
        let text = String::from_utf8_lossy(&file);
        assert!(text.contains(r#"WholeExtent="0 2 0 1 0 0" Origin="1 2 0" Spacing="0.5 0.5 0.5""#));
        assert!(text.contains(r#"type="Float32" Name="velocity" NumberOfComponents="3""#));
        assert_eq!(array::<f32>(&file, "velocity"), [100.0, 200.0, 300.0, 101.0, 201.0, 301.0]);
        assert_eq!(array::<f32>(&file, "fluid_fraction"), [500.0, 501.0]);
        assert_eq!(array::<f32>(&file, "dye"), [600.0, 601.0]);
    }

    #[test]
    fn a_3d_file_keeps_double_precision() {
        let file = written([1, 2, 2], Precision::F64);
        assert!(String::from_utf8_lossy(&file).contains(r#"WholeExtent="0 1 0 2 0 2" Origin="1 2 3""#));
        assert_eq!(array::<f64>(&file, "phase"), [0.0, 1.0, 2.0, 3.0]);
        assert_eq!(array::<f64>(&file, "pressure"), [400.0, 401.0, 402.0, 403.0]);
    }

    #[test]
    fn a_name_cannot_end_its_attribute() {
        let arrays = [("a\"/><b c='&\n".to_owned(), vec![Quantity::Scalar(0)])];
        let text = header(&test_domain([2, 2, 1]), &arrays, 0.0, 4);
        assert!(text.contains(r#" Name="a&#34;/&#62;&#60;b c=&#39;&#38;&#10;" "#), "{text}");
    }

    #[test]
    fn the_collection_lists_only_whole_files() {
        let dir = tempfile::tempdir().unwrap();
        let mut fields = Fields::new(&Folder(dir.path().into()), &test_domain([2, 2, 1]), &[], Precision::F32);
        for time in [0.0, 0.25] {
            fields.write(time, |quantity, _| numbered_cells(quantity, 4)).unwrap();
        }
        assert!(fields.write(0.5, |_, _| Err(Error::Run("the device is lost".into()))).is_err());
        let text = fs::read_to_string(dir.path().join(COLLECTION)).unwrap();
        assert!(text.contains(r#"timestep="0.25" part="0" file="fields/fields_000001.vti""#));
        assert_eq!(text.matches("<DataSet").count(), 2);
        assert_eq!(fs::read_dir(dir.path().join("fields")).unwrap().count(), 2);
    }
}
