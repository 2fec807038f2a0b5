//! Tells a file's format from its first bytes.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Gzip,
    Zip,
    Png,
    Bmp,
    Jpeg,
    Tiff,
    Npy,
    Nrrd,
    Meta,
    Avizo,
    Mat,
    Text,
    /// RAW, if the case describes it.
    Unknown,
    /// One that is not read, and what to do about it.
    Refused(&'static str),
}

pub(super) const UNKNOWN: &str = "is not a PNG, BMP, JPEG, TIFF, NPY, NPZ, NRRD, MetaImage, Avizo or MAT file, nor text \
    of numbers, whatever its name says; for a RAW file, give `dimensions`";

const HDF5: &str = "is an HDF5 or NetCDF-4 file, which is not read; convert it in Python, with \
    `numpy.save(\"rock.npy\", h5py.File(FILE)[NAME][:])`";
const NETCDF: &str = "is a NetCDF file, which is not read; convert it in Python, with \
    `numpy.save(\"rock.npy\", xarray.open_dataset(FILE)[NAME].values)`";
const DICOM: &str = "is a DICOM file, which is not read; in Fiji, open the slices with File > Import > Image Sequence, \
    and save them as TIFF";
const MAT_73: &str = "is a MAT file of version 7.3, which is HDF5 and is not read; in MATLAB, save it again with \
    `save('rock.mat', NAME, '-v7')`";
const NIFTI: &str = "is a NIfTI file, which is not read; save it as NRRD or TIFF, with Fiji or 3D Slicer";
const ARCHIVE: &str = "is a tar, bzip2, xz, Zstandard, 7z or RAR archive; unpack it, since only gzip and zip are read";

impl Format {
    pub fn of(head: &[u8]) -> Self {
        let has = |at: usize, mark: &[u8]| head.get(at..).is_some_and(|rest| rest.starts_with(mark));
        let starts = |marks: &[&[u8]]| marks.iter().any(|mark| has(0, mark));
        let is_text = !head.iter().any(|byte| matches!(byte, 0..=8 | 14..=25 | 27..=31));
        let is_key = |line: &[u8]| line.trim_ascii().strip_prefix(b"NDims").is_some_and(|rest| rest.contains(&b'='));
        match head {
            [] => Self::Refused("is empty"),
            [0x1f, 0x8b, 8, ..] => Self::Gzip,
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => Self::Zip,
            [0x89, b'P', b'N', b'G', ..] => Self::Png,
            [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] if !has(128, b"DICM") => Self::Tiff,
            _ if has(0, b"\x93NUMPY") => Self::Npy,
            _ if has(0, b"NRRD0") => Self::Nrrd,
            _ if starts(&[b"# AmiraMesh", b"# Avizo"]) => Self::Avizo,
            _ if has(0, b"MATLAB 7.3") => Self::Refused(MAT_73),
            _ if has(124, b"\0\x01IM") || has(124, b"\x01\0MI") => Self::Mat,
            _ if [0, 512, 1024, 2048].iter().any(|&at| has(at, b"\x89HDF\r\n")) => Self::Refused(HDF5),
            [b'C', b'D', b'F', 1 | 2 | 5, ..] => Self::Refused(NETCDF),
            _ if has(128, b"DICM") => Self::Refused(DICOM),
            _ if has(344, b"n+1\0") => Self::Refused(NIFTI),
            _ if has(257, b"ustar") || has(0, b"BZh") && has(4, b"1AY&SY") => Self::Refused(ARCHIVE),
            _ if starts(&[b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a"]) => Self::Refused(ARCHIVE),
            [b'B', b'M', ..] if !is_text => Self::Bmp,
            [0xff, 0xd8, ..] => Self::Jpeg,
            _ if head.split(|&byte| byte == b'\n').take(50).any(is_key) => Self::Meta,
            [0xff, 0xfe, b'\t'..=b'~', 0, ..] | [0xfe, 0xff, 0, b'\t'..=b'~', ..] => Self::Text,
            _ if is_text => Self::Text,
            _ => Self::Unknown,
        }
    }
}
