//! One start, from its first point to its end.

use tracing::Instrument;

use super::contractor::Contractor;
use super::endpoint::Endpoint;
use super::fcg::fcg;
use super::geap::geap;
use super::hybrid::hybrid;
use super::job::Job;
use super::power::sshopm;
use super::state::{RunState, Workspace};
use super::trust_region::trust_region;
use crate::error::Error;
use crate::options::Method;

pub(crate) async fn run_start<'a>(
    job: &'a Job<'a>,
    contractor: Contractor<'a>,
    workspace: &'a mut Workspace,
    start: usize,
) -> Result<Endpoint, Error> {
    let whole = async {
        let mut state = RunState::begin(job, contractor, workspace, start).await?;
        let status = match job.method {
            Method::Fcg => fcg(&mut state).await?,
            Method::Geap => geap(&mut state).await?,
            Method::Sshopm => sshopm(&mut state).await?,
            Method::TrustRegion => trust_region(&mut state).await?,
            Method::Hybrid | Method::Auto => hybrid(&mut state).await?,
        };
        state.finish(status).await
    };
    whole.instrument(tracing::debug_span!("start", start)).await
}
