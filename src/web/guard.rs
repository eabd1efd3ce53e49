//! Who may see the pages, and what a browser may do with them.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use subtle::ConstantTimeEq;

use super::Site;

/// The pages have no scripts, so none may run.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// Another site's name that has been pointed at this computer would otherwise let that site read the pages.
fn is_loopback_host(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        !host.contains('@')
            && (name.eq_ignore_ascii_case("localhost")
                || name.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback()))
    })
}

/// Any user name will do.
fn has_password(authorization: &str, password: &str) -> bool {
    let decoded = authorization
        .strip_prefix("Basic ")
        .and_then(|encoded| BASE64_STANDARD.decode(encoded).ok())
        .unwrap_or_default();
    decoded
        .splitn(2, |&byte| byte == b':')
        .nth(1)
        .is_some_and(|given| given.ct_eq(password.as_bytes()).into())
}

pub async fn guard(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    let [host, authorization] = [header::HOST, header::AUTHORIZATION].map(|name| {
        request
            .headers()
            .get(name)
            .and_then(|value| value.to_str().ok())
            .unwrap_or("")
    });
    let mut response = match &site.password {
        // A browser keeps a password to the name that it was typed for, so then any name is safe.
        Some(password) if !has_password(authorization, password) => {
            let challenge = [(
                header::WWW_AUTHENTICATE,
                "Basic realm=\"kitstation\", charset=\"UTF-8\"",
            )];
            (
                StatusCode::UNAUTHORIZED,
                challenge,
                "This page needs its password; any user name will do.",
            )
                .into_response()
        }
        None if !is_loopback_host(host) => (
            StatusCode::FORBIDDEN,
            "Open this page as localhost or 127.0.0.1.",
        )
            .into_response(),
        _ => next.run(request).await,
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        response
            .headers_mut()
            .insert(name, HeaderValue::from_static(value));
    }
    response
}
