//! Who may see the pages, and what a browser may do with them.

use std::net::IpAddr;
use std::sync::Arc;

use axum::extract::{Request as HttpRequest, State};
use axum::http::uri::Authority;
use axum::http::{HeaderMap, HeaderName, HeaderValue, StatusCode, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use base64::prelude::{BASE64_STANDARD, Engine};
use subtle::ConstantTimeEq;

use super::site::Site;

/// The pages have no scripts, so none may run.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; \
                      form-action 'self'; base-uri 'none'; frame-ancestors 'none'";
const CHALLENGE: &str = "Basic realm=\"kitstation\", charset=\"UTF-8\"";

pub async fn guard(State(site): State<Arc<Site>>, request: HttpRequest, next: Next) -> Response {
    let mut response = match refusal(&site, request.headers()) {
        Some(refusal) => refusal,
        None => next.run(request).await,
    };
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::CACHE_CONTROL, "no-store"),
    ] {
        let value = HeaderValue::from_static(value);
        response.headers_mut().insert(name, value);
    }
    response
}

/// `None` if the visitor may see the pages.
fn refusal(site: &Site, headers: &HeaderMap) -> Option<Response> {
    // A browser keeps a password to the name that it was typed for, so then any name is safe.
    if let Some(password) = &site.password {
        if has_password(header_text(headers, header::AUTHORIZATION), password) {
            return None;
        }
        let challenge = [(header::WWW_AUTHENTICATE, CHALLENGE)];
        let text = "This page needs its password; any user name will do.";
        return Some((StatusCode::UNAUTHORIZED, challenge, text).into_response());
    }
    if is_loopback_host(header_text(headers, header::HOST)) {
        return None;
    }
    let text = "Open this page as localhost or 127.0.0.1.";
    Some((StatusCode::FORBIDDEN, text).into_response())
}

/// Empty if the header is missing or is not text.
fn header_text(headers: &HeaderMap, name: HeaderName) -> &str {
    match headers.get(name) {
        Some(value) => value.to_str().unwrap_or(""),
        None => "",
    }
}

/// Another site's name that has been pointed at this computer would otherwise let that site read
/// the pages.
fn is_loopback_host(host: &str) -> bool {
    if host.contains('@') {
        return false;
    }
    let Ok(authority) = host.parse::<Authority>() else {
        return false;
    };
    let name = authority.host().trim_matches(['[', ']']);
    match name.parse::<IpAddr>() {
        Ok(address) => address.is_loopback(),
        Err(_) => name.eq_ignore_ascii_case("localhost"),
    }
}

/// The header holds `user:password`. Any user name will do.
fn has_password(authorization: &str, password: &str) -> bool {
    let Some(encoded) = authorization.strip_prefix("Basic ") else {
        return false;
    };
    let Ok(decoded) = BASE64_STANDARD.decode(encoded) else {
        return false;
    };
    let Some(colon) = decoded.iter().position(|&byte| byte == b':') else {
        return false;
    };
    let given = &decoded[colon + 1..];
    given.ct_eq(password.as_bytes()).into()
}
