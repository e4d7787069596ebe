//! The `burgers` program, used as a script would use it.

mod check;
mod compare;
mod converge;
mod exports;
mod failures;
mod lab;
mod layers;
mod manual;
mod references;
mod refusals;
mod sheet;
mod times;
