//! Rendering a picture as it will be exported, at the size of its preview.

use super::Service;
use crate::figure::{self, Figure, Size};
use crate::scenario::InputError;
use crate::simulation::SolveError;
use crate::support::progress::Progress;

#[derive(Default)]
pub(crate) struct Renderer;

impl Service for Renderer {
    type Request = (Figure, Size);
    /// Red, green and blue bytes, top row first.
    type Reply = (Size, Vec<u8>);

    fn serve(
        &mut self,
        (figure, size): Self::Request,
        _: &Progress,
        reply: &(dyn Fn(Self::Reply) + Sync),
    ) -> Result<(), SolveError> {
        let pixels = figure::pixels(&figure, size)
            .map_err(|error| InputError::general(error.to_string()))?;
        reply((size, pixels));
        Ok(())
    }
}
