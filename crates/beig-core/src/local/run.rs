//! One start, from its first point to its end.

use tracing::Instrument;

use super::contractor::Port;
use super::fcg::fcg;
use super::hybrid::hybrid;
use super::job::Job;
use super::power::shifted_power;
use super::state::{End, Vectors, Walker};
use super::trust_region::trust_region;
use crate::error::Error;
use crate::options::Method;

pub(crate) async fn run_start<'a>(
    job: &'a Job<'a>,
    port: Port<'a>,
    vectors: &'a mut Vectors,
    start: usize,
) -> Result<End, Error> {
    let mut walker = Walker::new(job, port, vectors, start);
    let whole = async {
        walker.begin().await?;
        let status = match job.method {
            Method::Fcg => fcg(&mut walker).await?,
            Method::Geap | Method::Sshopm => shifted_power(&mut walker).await?,
            Method::TrustRegion => trust_region(&mut walker).await?,
            Method::Hybrid | Method::Auto => hybrid(&mut walker).await?,
        };
        walker.end(status)
    };
    whole.instrument(tracing::debug_span!("start", start)).await
}
