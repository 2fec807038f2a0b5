use std::io::{Cursor, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use glam::DVec3;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use super::{packed, parse};
use crate::case::{Case, Shape};
use crate::fuzz::{self, Effort};
use crate::geometry::body::frame::Bounds;
use crate::geometry::body::mesh::samples::{binary, cuboid, text};
use crate::geometry::body::tree::{Triangle, area_vector};
use crate::geometry::load_solids;

/// An L of area 5, from a corner that does not see all of it.
const ELL: [[u8; 2]; 6] = [[3, 0], [3, 1], [1, 1], [1, 3], [0, 3], [0, 0]];

/// That L, 2 high: its vertices, and its faces, which look outwards.
fn prism() -> (Vec<[u8; 3]>, Vec<Vec<usize>>) {
    let vertices = [0, 2].iter().flat_map(|&z| ELL.map(|[x, y]| [x, y, z])).collect();
    let sides = (0..6).map(|i| vec![i, (i + 1) % 6, (i + 1) % 6 + 6, i + 6]);
    (vertices, [vec![0, 5, 4, 3, 2, 1], (6..12).collect()].into_iter().chain(sides).collect())
}

fn volume(triangles: &[Triangle]) -> f64 {
    triangles.iter().map(|it| area_vector(it).dot(it[0]) / 3.0).sum()
}

#[track_caller]
fn assert_is_the_prism(bytes: &[u8], name: &str, format: &str) {
    let drawing = parse(bytes, name).unwrap();
    let area: f64 = drawing.triangles.iter().map(|it| area_vector(it).length()).sum();
    assert!((volume(&drawing.triangles) - 10.0).abs() < 1e-12 && (area - 34.0).abs() < 1e-12, "{drawing:?}");
    assert_eq!(drawing.format, format);
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, name: &str, cause: &str) {
    let error = parse(bytes.as_ref(), name).unwrap_err();
    assert!(error.contains(cause), "{error}");
}

fn obj(corner: impl Fn(i64) -> String) -> String {
    let (vertices, faces) = prism();
    let vertices = vertices.iter().map(|[x, y, z]| format!("v {x} {y}.0 {z}e0 0.5 0.5 0.5\n"));
    let face = |face: &Vec<usize>| face.iter().map(|&it| corner(it as i64)).collect::<Vec<_>>().join(" ");
    let faces = faces.iter().map(|it| format!("g side\nusemtl steel\nf {} # a face\n", face(it)));
    format!("# from C:\\\nmtllib absent.mtl\no part\n{}vn 0 0 1\nl 1 2\n", vertices.chain(faces).collect::<String>())
}

fn plain_obj() -> String {
    obj(|index| (index + 1).to_string())
}

/// With properties and an element that are of no use, and a type of each kind.
fn ply(encoding: &str) -> Vec<u8> {
    let mut bytes = format!(
        "ply\nformat {encoding} 1.0\ncomment end_header\nelement vertex 12\nproperty uchar red\nproperty double x\n\
         property short z\nproperty float32 y\nelement face 8\nproperty list uchar int vertex_indices\n\
         property list uint8 float texcoord\nelement edge 1\nproperty int vertex1\nend_header\n"
    )
    .into_bytes();
    let mut put = |value: f64, little: &[u8]| match encoding {
        "ascii" => bytes.extend(format!("{value}\n").bytes()),
        "binary_big_endian" => bytes.extend(little.iter().rev()),
        _ => bytes.extend(little),
    };
    let (vertices, faces) = prism();
    for [x, y, z] in vertices {
        put(10.0, &[10]);
        put(x.into(), &f64::from(x).to_le_bytes());
        put(f64::from(z) - 1.0, &(i16::from(z) - 1).to_le_bytes());
        put(y.into(), &f32::from(y).to_le_bytes());
    }
    for face in faces {
        put(face.len() as f64, &[face.len() as u8]);
        face.iter().for_each(|&corner| put(corner as f64, &(corner as i32).to_le_bytes()));
        put(1.0, &[1]);
        put(0.5, &0.5_f32.to_le_bytes());
    }
    put(7.0, &7_i32.to_le_bytes());
    bytes
}

const ENCODINGS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zip(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        writer.start_file(*name, SimpleFileOptions::default().large_file(true)).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// The unit cube, as object 1.
fn cube() -> String {
    let vertex = |p: &DVec3| format!(r#"<vertex x="{}" y="{}" z="{}"/>"#, p.x, p.y, p.z);
    let vertices: String = cuboid([0.0; 3], [1.0; 3]).iter().flatten().map(vertex).collect();
    let triangle = |n| format!(r#"<triangle v1="{}" v2="{}" v3="{}" pid="9"/>"#, 3 * n, 3 * n + 1, 3 * n + 2);
    let triangles: String = (0..12).map(triangle).collect();
    format!(r#"<object id="1"><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>"#)
}

fn model(unit: &str, objects: &str, items: &str) -> String {
    format!(r#"<?xml version="1.0"?><model {unit}><resources>{objects}</resources><build>{items}</build></model>"#)
}

fn group(id: usize, components: &str) -> String {
    format!(r#"<object id="{id}"><components>{components}</components></object>"#)
}

/// The root may use the cube in a part of its own.
fn package(root: &[u8]) -> Vec<u8> {
    let rels = br#"<Relationships><Relationship Target="/3D/Root.model" Type="x/2013/01/3dmodel"/></Relationships>"#;
    zip(&[("3D/Objects/a.model", model("", &cube(), "").as_bytes()), ("_rels/.rels", rels), ("3D/root.model", root)])
}

/// A cube of side 2 from 1, and its mirror image in x = 4.
fn assembly(unit: &str) -> String {
    let component = r#"<component p:path="/3D/Objects/a.model" objectid="1" transform="0 2 0 -2 0 0 0 0 2 3 1 1"/>"#;
    let support = cube().replace("id=\"1\"", "id=\"1\" type=\"support\"");
    let items = r#"<item objectid="2"/><item objectid="1"/><item objectid="2" transform="-1 0 0 0 1 0 0 0 1 8 0 0"/>"#;
    model(unit, &(support + &group(2, component)), items)
}

#[test]
fn reads_obj_as_programs_save_it() {
    let plain = plain_obj();
    let (vertices, faces) = plain.split_at(plain.find("g side").unwrap());
    for text in [
        obj(|index| format!("{}/1/1", index - 12)),
        obj(|index| format!("{}//1 \\\r\n", index + 1)),
        format!("\u{feff}{}", plain[plain.find("v 3").unwrap()..].replace('\n', "\r").replace(' ', "\t ")),
        format!("{faces}{vertices}"),
    ] {
        assert_is_the_prism(text.as_bytes(), "part.obj", "OBJ");
    }
    let wide: Vec<u8> = format!("\u{feff}{plain}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_is_the_prism(&wide, "part.obj", "OBJ");
    assert_is_the_prism(&[b"# pi\xe8ce\n", plain.as_bytes()].concat(), "part.stl", "OBJ");
}

#[test]
fn refuses_damaged_obj() {
    for (line, cause) in [
        ("v 1 2,5 3", "`2,5` on line 2"),
        ("v 1 2", "three coordinates on line 2"),
        ("f 1 1", "three corners on line 2"),
        ("f 1 0 1", "vertex 0 on line 2"),
        ("f 1 -2 1", "vertex -2 on line 2"),
        ("f 1 2 1", "face 1 uses vertex 2"),
        ("v nan 0 0\nf 1 2 1", "not a finite number"),
        ("surf 0 1 0 1 1", "free-form"),
        ("", "no faces"),
    ] {
        assert_refused(format!("v 0 0 0\n{line}\n"), "part.obj", cause);
    }
    assert_refused(format!("v 0 0 0\nf{}", " 1".repeat(100_001)), "part.obj", "corners");
}

#[test]
fn reads_ply_in_each_encoding() {
    for (encoding, format) in ENCODINGS.into_iter().zip(["text PLY", "binary PLY", "binary PLY"]) {
        let bytes = ply(encoding);
        assert_is_the_prism(&bytes, "part.stl", format);
        assert!((0..bytes.len() - 1).all(|length| parse(&bytes[..length], "part.ply").is_err()));
        assert_refused([&bytes[..], b"7"].concat(), "part.ply", "more than its header declares");
    }
    let text = String::from_utf8(ply("ascii")).unwrap();
    for end in ["\r\n", "\r"] {
        assert_is_the_prism(text.replace('\n', end).as_bytes(), "part.ply", "text PLY");
    }
    for (from, to, cause) in [
        ("face 8", "face 50000001", "50 million"),
        ("vertex 12", "vertex 4000000000", "50 million"),
        ("edge 1", "edge 9223372036854775807", "cut short"),
        ("short z", "quad z", "`property quad z` on line 7"),
        ("short z", "short w", "without `x`, `y` and `z`"),
        ("\n11\n", "\n12\n", "face 2 uses vertex 12"),
        ("\n11\n", "\n-1\n", "-1.0 where"),
    ] {
        assert_refused(text.replace(from, to), "part.ply", cause);
    }
}

#[test]
fn builds_a_3mf_from_its_parts() {
    let drawing = parse(&package(assembly("").as_bytes()), "part.stl").unwrap();
    let bounds = Bounds::of(drawing.triangles.iter().flatten().copied());
    assert_eq!((bounds.min, bounds.max), (DVec3::ONE, DVec3::new(7.0, 3.0, 3.0)));
    assert_eq!((volume(&drawing.triangles).round(), drawing.unit.unwrap().metres), (16.0, 1e-3));
}

#[test]
fn refuses_a_3mf_that_cannot_be_built() {
    let (uses, item) = (|id| format!(r#"<component objectid="{id}"/>"#), |id| format!(r#"<item objectid="{id}"/>"#));
    let chain = |copies: usize, last| (2..=last).map(|id| group(id, &uses(id - 1).repeat(copies))).collect::<String>();
    let whole = assembly("");
    for (root, cause) in [
        (model("", &(cube() + &chain(10, 30)), &item(30)), "50 million"),
        (model("", &(group(1, "") + &chain(10, 30)), &item(30)), "builds nothing"),
        (model("", &(cube() + &chain(1, 99)), &(1..=99).map(item).collect::<String>()), "64 deep"),
        (model("", &group(1, &uses(1)), &item(1)), "contain themselves"),
        (model("", &cube(), &item(5)), "object 5"),
        (model("", &cube().replace("v1=\"3\"", "v1=\"36\""), &item(1)), "vertex 36"),
        (model("", &cube().replace("</mesh>", "<b:beamlattice/></mesh>"), &item(1)), "beamlattice"),
        (assembly("unit='ell'"), "unit `ell`"),
        (whole.replace("a.model", "b.model"), "lacks its part"),
        (whole.replace(" 3 1 1", ""), "twelve numbers"),
        (whole.replace("</build></model>", ""), "cut short"),
    ] {
        assert_refused(package(root.as_bytes()), "part.3mf", cause);
    }
    let settings = ("Metadata/model_settings.config", &br#"<config><part subtype="negative_part"/></config>"#[..]);
    assert_refused(zip(&[("3D/3dmodel.model", whole.as_bytes()), settings]), "part.3mf", "negative_part");
}

/// A case whose box is `side` wide, with one solid from this file.
fn case_with(folder: &tempfile::TempDir, name: &str, bytes: &[u8], side: f64, keys: &str) -> crate::Result<Case> {
    let (path, size) = (folder.path().join("case.toml"), [side; 3]);
    let text = format!(
        "[domain]\nsize = {size:?}\ncells = [8, 8, 8]\n[liquid]\ndensity = 1\nviscosity = 1\n[time]\nsteps = 1\n\
         [[solid]]\nshape = 'file'\npath = '{name}'\n{keys}"
    );
    std::fs::write(path.with_file_name(name), bytes).unwrap();
    std::fs::write(&path, text).unwrap();
    Case::load(&path, &[])
}

#[test]
fn a_stated_unit_gives_metres_unless_there_is_a_scale() {
    let folder = tempfile::tempdir().unwrap();
    for (unit, keys, side, span) in [
        ("", "", 8e-3, "(0.007, 0.003, 0.003)"),
        ("unit='micron'", "", 8e-6, "(7e-6, 3e-6, 3e-6)"),
        ("unit='inch'", "", 0.2, "(0.1778, 0.0762, 0.0762)"),
        ("unit='inch'", "scale = 1", 8.0, "(7, 3, 3)"),
    ] {
        let case = case_with(&folder, "part.3mf", &package(assembly(unit).as_bytes()), side, keys).unwrap();
        for case in [Case::parse(&case.to_toml(), &[]).unwrap(), case] {
            let solids = load_solids(&case, &mut Vec::new()).unwrap();
            assert!(
                solids[0].reading.as_ref().unwrap().summary[1].ends_with(span),
                "{:?}",
                solids[0].reading.as_ref().unwrap().summary
            );
        }
    }
    let case = case_with(&folder, "part.3mf", &package(assembly("").as_bytes()), 8.0, "").unwrap();
    let error = load_solids(&case, &mut Vec::new()).err().unwrap().to_string();
    assert!(error.contains("1000 times the present one, which is 0.001 for the millimetres"), "{error}");
}

#[test]
fn finds_a_mesh_however_it_is_packed_or_named() {
    let (folder, obj, stl) = (tempfile::tempdir().unwrap(), plain_obj(), binary(&cuboid([1.0; 3], [5.0; 3])));
    let shipped =
        [("a/", &b""[..]), ("a/a.mtl", b""), ("a/a.png", b""), ("a/a.obj", obj.as_bytes()), ("__MACOSX/._a.obj", b"")];
    for (name, bytes, format) in [
        ("part.STL.gz", gzip(&stl), "binary STL in gzip"),
        ("part.gz", gzip(&stl), "binary STL in gzip"),
        ("part.stl", gzip(&ply("ascii")), "text PLY in gzip"),
        ("part.stl.gz", stl.clone(), "binary STL"),
        ("part.dat", stl.clone(), "binary STL"),
        ("part.txt", text(&cuboid([1.0; 3], [5.0; 3])).into(), "text STL"),
        ("part.stl.zip", zip(&[("part", &stl)]), "binary STL in zip"),
        ("part.zip", zip(&shipped), "OBJ in zip"),
        ("part.zip", package(assembly("").as_bytes()), "3MF"),
        ("part.zip", zip(&[("a.3mf", &package(assembly("").as_bytes()))]), "3MF in zip"),
    ] {
        let solids =
            load_solids(&case_with(&folder, name, &bytes, 8.0, "scale = 1").unwrap(), &mut Vec::new()).unwrap();
        assert!(
            solids[0].reading.as_ref().unwrap().summary[0].starts_with(&format!("{format},")),
            "{name}: {:?}",
            solids[0].reading.as_ref().unwrap().summary
        );
    }
    for scan in
        [zip(&[("1.png", b"a"), ("2.png", b"b")]), zip(&[("a.raw", &[1; 512]), ("a.stl", &stl)]), gzip(&[1; 512])]
    {
        let case = case_with(&folder, "scan.zip", &scan, 8.0, "dimensions = [8, 8, 8]\ninside = 1").unwrap();
        assert!(matches!(case.solids[0].region.shape, Shape::Image(_)));
    }
}

#[test]
fn refuses_archives_that_are_damaged_or_claim_too_much() {
    let stl = binary(&cuboid([0.0; 3], [1.0; 3]));
    assert_refused(zip(&[("a.stl", &stl), ("b.stl", &stl)]), "part.zip", "2 meshes");
    assert_refused(zip(&[("a.png", &stl), ("b.png", &stl)]), "part.stl.zip", "no STL");
    assert_refused(gzip(&gzip(&gzip(&gzip(&stl)))), "part.stl.gz", "many times");
    for whole in [gzip(&stl), zip(&[("a.stl", &stl)])] {
        assert!((0..whole.len() - 2).all(|length| parse(&whole[..length], "part.stl").is_err()));
    }
    assert!(packed::gunzip(&gzip(&stl), "part.stl", stl.len() as u64 - 1).unwrap_err().contains("the most for a mesh"));

    let xml = model("", &cube(), "");
    for (name, bytes) in [("a.stl", &stl[..]), ("3D/3dmodel.model", xml.as_bytes())] {
        // The directory at the end has the last copy of the length.
        let (mut archive, length) = (zip(&[(name, bytes)]), (bytes.len() as u64).to_le_bytes());
        let at = archive.windows(8).rposition(|it| it == length).unwrap();
        archive[at..at + 8].copy_from_slice(&(5_u64 << 30).to_le_bytes());
        assert_refused(archive, "part.zip", "4 GiB");
    }
}

#[test]
fn names_a_format_that_must_be_converted() {
    assert_refused("ISO-10303-21;\nHEADER;\n", "part.stl", "STEP format");
    assert_refused(format!("{:72}S      1\n", "a part"), "part.stl", "IGES format");
    assert_refused(zip(&[("Document.xml", b"")]), "part.FCStd", "FreeCAD format");
    let folder = tempfile::tempdir().unwrap();
    let error =
        load_solids(&case_with(&folder, "a.SLDPRT", &[0; 99], 8.0, "").unwrap(), &mut Vec::new()).err().unwrap();
    assert!(error.to_string().contains("SolidWorks") && error.to_string().contains("as STL"), "{error}");
}

fn objs(effort: Effort) {
    let samples = [plain_obj().into(), obj(|index| format!("{}/1/1 \\\n", index - 12)).into()];
    fuzz::run("obj", effort, &samples, |bytes| parse(bytes, "part.obj").is_ok());
}

fn plys(effort: Effort) {
    fuzz::run("ply", effort, &ENCODINGS.map(ply), |bytes| parse(bytes, "part.ply").is_ok());
}

/// A checksum would stop most changes to an archive, so the model is changed before it is packed.
fn models(effort: Effort) {
    let samples = [assembly("unit='inch'").into(), model("", &cube(), r#"<item objectid="1"/>"#).into()];
    fuzz::run("3mf", effort, &samples, |bytes| parse(&package(bytes), "part.3mf").is_ok());
}

fn archives(effort: Effort) {
    let samples = [gzip(plain_obj().as_bytes()), zip(&[("a.ply", &ply("ascii"))]), package(assembly("").as_bytes())];
    fuzz::run("packed-mesh", effort, &samples, |bytes| parse(bytes, "part.stl").is_ok());
}

#[test]
fn changed_files_never_panic() {
    [objs, plys, models, archives].iter().for_each(|reader| reader(Effort::Rounds(1000)));
}

#[test]
#[ignore = "takes three minutes"]
fn fuzz_obj() {
    objs(Effort::ThreeMinutes);
}

#[test]
#[ignore = "takes three minutes"]
fn fuzz_ply() {
    plys(Effort::ThreeMinutes);
}

#[test]
#[ignore = "takes three minutes"]
fn fuzz_3mf() {
    models(Effort::ThreeMinutes);
}

#[test]
#[ignore = "takes three minutes"]
fn fuzz_packed_meshes() {
    archives(Effort::ThreeMinutes);
}
