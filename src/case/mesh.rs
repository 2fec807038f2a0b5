//! Tells a mesh's format, from its contents where they show it and else from its name.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use zip::ZipArchive;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum MeshFormat {
    Stl,
    Obj,
    Ply,
    ThreeMf,
    /// Exact surfaces, in the named format, which only a CAD program can turn into triangles.
    Cad(&'static str),
    /// Triangles, in a format that is not read.
    Other(&'static str),
}

const EXTENSIONS: &[(&str, MeshFormat)] = &[
    ("stl", MeshFormat::Stl),
    ("obj", MeshFormat::Obj),
    ("ply", MeshFormat::Ply),
    ("3mf", MeshFormat::ThreeMf),
    ("step stp stpz p21", MeshFormat::Cad("STEP")),
    ("iges igs", MeshFormat::Cad("IGES")),
    ("sldprt sldasm", MeshFormat::Cad("SolidWorks")),
    ("ipt iam", MeshFormat::Cad("Inventor")),
    ("f3d f3z", MeshFormat::Cad("Fusion")),
    ("fcstd", MeshFormat::Cad("FreeCAD")),
    ("brep", MeshFormat::Cad("Open CASCADE")),
    ("catpart catproduct", MeshFormat::Cad("CATIA")),
    ("prt", MeshFormat::Cad("Creo or NX")),
    ("x_t x_b", MeshFormat::Cad("Parasolid")),
    ("sat sab", MeshFormat::Cad("ACIS")),
    ("3dm", MeshFormat::Cad("Rhino")),
    ("dwg dxf", MeshFormat::Cad("AutoCAD")),
    ("skp", MeshFormat::Cad("SketchUp")),
    ("scad", MeshFormat::Cad("OpenSCAD")),
    ("blend", MeshFormat::Other("Blender")),
    ("gltf glb", MeshFormat::Other("glTF")),
    ("fbx", MeshFormat::Other("FBX")),
    ("dae", MeshFormat::Other("COLLADA")),
    ("off", MeshFormat::Other("OFF")),
    ("wrl", MeshFormat::Other("VRML")),
];

/// What is shipped beside a mesh. Pictures are textures only beside a material library.
const NOTES: &str = "mtl txt md pdf html";
const TEXTURES: &str = "png jpg jpeg bmp tga tif tiff";

impl MeshFormat {
    /// The bytes at the start of a file that tell its format.
    pub const START: usize = 1 << 14;
    pub const GZIP: &[u8] = b"\x1f\x8b\x08";
    pub const ZIP: &[u8] = b"PK\x03\x04";

    /// Sees through `.gz` and `.zip`.
    pub fn from_name(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let name = name.trim_end_matches(".gz").trim_end_matches(".zip");
        EXTENSIONS.iter().find(|(extensions, _)| has_extension(name, extensions)).map(|&(_, format)| format)
    }

    /// From the `start` of a file of this `length`.
    pub fn from_start(start: &[u8], length: u64) -> Option<Self> {
        // The header of a binary STL file may say anything, so its length is asked first.
        let count = start.get(80..).and_then(<[u8]>::first_chunk).map(|count| u32::from_le_bytes(*count));
        if count.is_some_and(|count| count > 0 && length == 84 + 50 * u64::from(count)) {
            return Some(Self::Stl);
        }
        let text = String::from_utf8_lossy(&start[..start.len().min(Self::START)]);
        let text = text.trim_start_matches('\u{feff}');
        let first = text.trim_start().split(['\r', '\n']).next()?.trim_end().to_lowercase();
        let is_vertex = |line: &str| {
            let mut words = line.split_whitespace();
            words.next() == Some("v") && words.take(3).filter(|word| word.parse::<f64>().is_ok()).count() == 3
        };
        if first == "ply" {
            Some(Self::Ply)
        } else if first.starts_with("iso-10303-21") {
            Some(Self::Cad("STEP"))
        } else if text.contains('\0') {
            None
        } else if matches!(text.get(72..80), Some("S      1" | "S0000001")) {
            Some(Self::Cad("IGES"))
        } else if first.starts_with("solid") && text.to_lowercase().contains("facet") {
            Some(Self::Stl)
        } else {
            text.split(['\r', '\n']).any(is_vertex).then_some(Self::Obj)
        }
    }

    /// Whether an archive with these entries is a 3MF file.
    pub fn is_package(names: &[String]) -> bool {
        names.iter().any(|name| has_extension(name, "model"))
    }

    /// The places of an archive's entries, but for folders, what an archiver adds, and what comes with a mesh.
    pub fn contents(names: &[String]) -> Vec<usize> {
        let has_textures = names.iter().any(|name| has_extension(name, "mtl"));
        let is_hidden = |name: &str| name.rsplit('/').next().is_none_or(|it| it.is_empty() || it.starts_with('.'));
        let is_extra = |name: &str| has_extension(name, NOTES) || (has_textures && has_extension(name, TEXTURES));
        let mut places: Vec<_> = (0..names.len()).filter(|&place| !is_hidden(&names[place])).collect();
        if places.len() > 1 {
            places.retain(|&place| !is_extra(&names[place]));
        }
        places
    }

    /// The names of an archive's entries, in order.
    pub fn names<R: Read + Seek>(archive: &ZipArchive<R>) -> Vec<String> {
        archive.file_names().map(|name| name.map(|name| name.into_owned()).unwrap_or_default()).collect()
    }

    /// Whether the file, or what is packed in it, is a mesh or a drawing, whatever its name.
    pub(super) fn is_in(path: &Path) -> bool {
        let look = || {
            let (file, open) = (File::open(path).ok()?, || File::open(path).ok());
            let start = start_of(&file);
            if start.starts_with(Self::GZIP) {
                // Gzip ends with the length of what it holds.
                let (mut file, mut length) = (open()?, [0; 4]);
                file.seek(SeekFrom::End(-4)).ok()?;
                file.read_exact(&mut length).ok()?;
                Self::from_start(&start_of(MultiGzDecoder::new(open()?)), u32::from_le_bytes(length).into())
            } else if start.starts_with(Self::ZIP) {
                let mut archive = ZipArchive::new(BufReader::new(file)).ok()?;
                let names = Self::names(&archive);
                if Self::is_package(&names) {
                    return Some(Self::ThreeMf);
                }
                let format = |place: usize| {
                    Self::from_name(&names[place]).or_else(|| {
                        let entry = archive.by_index(place).ok()?;
                        let length = entry.size();
                        Self::from_start(&start_of(entry), length)
                    })
                };
                Self::contents(&names).into_iter().map(format).collect::<Option<Vec<_>>>()?.pop()
            } else {
                Self::from_start(&start, file.metadata().ok()?.len())
            }
        };
        look().is_some()
    }

    /// Whether the file is packed, as any that states a unit is.
    pub(super) fn is_packed(path: &Path) -> bool {
        let start = File::open(path).map(start_of).unwrap_or_default();
        start.starts_with(Self::GZIP) || start.starts_with(Self::ZIP)
    }
}

fn has_extension(name: &str, extensions: &str) -> bool {
    name.rsplit_once('.').is_some_and(|(_, own)| extensions.split(' ').any(|known| known.eq_ignore_ascii_case(own)))
}

/// As much of the start as can be read. The reader of the whole file reports any fault.
fn start_of(file: impl Read) -> Vec<u8> {
    let mut start = Vec::new();
    let _ = file.take(MeshFormat::START as u64).read_to_end(&mut start);
    start
}
