//! The `kernels!` macro. One declaration gives the struct that solvers fill in, the shader's bindings, parameters and
//! results, and the twin's arguments, so the three cannot drift apart.

macro_rules! shader {
    ($($part:literal),+) => {
        include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", $($part),+, ".wgsl"))
    };
}

/// The first of the given pieces of code, so that an optional piece can have a default.
macro_rules! first {
    ({ $($first:tt)* } $($rest:tt)*) => { $($first)* };
}

/// The struct of a reduction's results, each of which is a number or an array.
macro_rules! results {
    ($kernel:ident, $name:ident { $($(#[$doc:meta])* $field:ident $([$len:literal])?,)* }) => {
        #[doc = concat!("The results of [`", stringify!($kernel), "`].")]
        pub(crate) struct $name<N = f64> {
            $($(#[$doc])* pub $field: first!($({ [N; $len] })? { N })),*
        }

        impl<N: Copy> Copy for $name<N> {}

        impl<N: Copy> Clone for $name<N> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<N: Copy> $crate::backend::signature::Results<N> for $name<N> {
            #[inline(always)]
            fn splat(value: N) -> Self {
                Self { $($field: first!($({ [value; $len] })? { value })),* }
            }

            fn read(values: &[N]) -> Self {
                let mut values = values.iter();
                let mut next = || *values.next().expect("a number for each result");
                Self { $($field: first!($({ [(); $len].map(|()| next()) })? { next() })),* }
            }

            #[inline(always)]
            fn write(self, values: &mut [N]) {
                let mut slots = values.iter_mut();
                $(for value in first!($({ std::convert::identity::<[N; $len]>(self.$field) })? { [self.$field] }) {
                    *slots.next().expect("a slot for each result") = value;
                })*
            }
        }
    };
}

/// Declares kernels, and lists their signatures in `ALL`. A buffer is one scalar field, unless a `Span` follows it in
/// brackets. That may name the other arguments. A reduction goes on with `-> Name`, and then its sums and its maxima.
macro_rules! kernels {
    ($(
        $(#[$doc:meta])*
        $name:ident = $path:literal over $over:ident $(uses [$($common:literal),+])? {
            $($(#[$field_doc:meta])* $field:ident: $kind:ident $([$span:expr])?),* $(,)?
        } $(-> $results:ident {
            sums { $($(#[$sum_doc:meta])* $sum:ident $([$sums:literal])?),* $(,)? }
            maxima { $($(#[$maximum_doc:meta])* $maximum:ident $([$maxima:literal])?),* $(,)? }
        })?
    )+) => {
        use $crate::backend::cpu::launch::{self, Entry, Job, Twin};
        use $crate::backend::cpu::pointer::{FromSlot, Resolve};
        use $crate::backend::signature::{Argument, Host, Kernel, Kind, Kinds, Over, Signature};
        use $crate::backend::span::Span;
        $(
            $(#[$doc])*
            pub(crate) struct $name<K: Kinds = Host> {
                $($(#[$field_doc])* pub $field: K::$kind),*
            }

            $(results!($name, $results {
                $($(#[$sum_doc])* $sum $([$sums])?,)* $($(#[$maximum_doc])* $maximum $([$maxima])?,)*
            });)?

            impl Kernel for $name {
                const SIGNATURE: &'static Signature = &Signature {
                    name: $path,
                    sources: &[$($(shader!("common/", $common),)+)? shader!($path)],
                    over: Over::$over,
                    has_rings: false $($(|| matches!($common.as_bytes(), b"ring"))+)?,
                    arguments: &[$((stringify!($field), Kind::$kind)),*],
                    named_results: &[$(
                        $((stringify!($sum), first!($({ Some($sums) })? { None })),)*
                        $((stringify!($maximum), first!($({ Some($maxima) })? { None })),)*
                    )?],
                    sums: 0 $($(+ first!($({ $sums })? { 1 }))*)?,
                    maxima: 0 $($(+ first!($({ $maxima })? { 1 }))*)?,
                };
                type With<K: Kinds> = $name<K>;
                type Results<N: Copy> = first!($({ $results<N> })? { () });

                fn arguments(&self) -> impl AsRef<[Argument]> {
                    [$(Argument::$kind(self.$field)),*]
                }

                #[allow(unused_variables, reason = "a span names few of the arguments, if any")]
                fn spans(&self) -> impl AsRef<[Span]> {
                    use Span::*;
                    let Self { $($field),* } = *self;
                    [$(first!($({ $span })? { Scalar })),*]
                }
            }

            const _: () = assert!(<$name>::SIGNATURE.sums + <$name>::SIGNATURE.maxima <= $crate::backend::signature::MAX_RESULTS);

            impl Twin for $name {
                const ENTRIES: [Entry; 2] = [launch::$over::run::<Self, f32>, launch::$over::run::<Self, f64>];

                #[inline(always)]
                fn bind<K: Resolve>(job: &Job) -> $name<K> {
                    let mut slots = job.slots();
                    $name { $($field: FromSlot::from_slot(slots.next().expect("one slot an argument"))),* }
                }
            }
        )+

        pub(super) const ALL: &[&Signature] = &[$(<$name>::SIGNATURE),+];
    };
}
