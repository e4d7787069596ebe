//! Numerical solutions of Burgers' equation against the exact one.
#![allow(dead_code, unused_imports)]

mod exact;
mod figure;
mod formula;
mod io;
mod limits;
mod norms;
mod number;
mod problem;
mod scheme;
mod suggest;
mod watch;
