package server

import (
	"mime"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
)

// The roles that may use a route. The error for a wrong role suggests the first.
var (
	operators = []keys.Role{keys.Operator}
	readers   = []keys.Role{keys.Viewer, keys.Operator}
	swarms    = []keys.Role{keys.Swarm}
)

var errTooLarge = api.Errorf(http.StatusRequestEntityTooLarge, "the request is larger than the limit of %d MiB", maxBody>>20)

// protect blocks cross-site requests and DNS rebinding, and limits the body size.
// It sets no CORS header, so no other site can read a response either.
func (s *server) protect(next http.Handler) http.Handler {
	next = http.MaxBytesHandler(next, maxBody)
	origins := http.NewCrossOriginProtection()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Content-Security-Policy", "default-src 'self'; frame-ancestors 'none'")
		switch {
		case !s.acceptsHost(r.Host):
			s.reject(w, r, api.Errorf(http.StatusMisdirectedRequest,
				"this server does not accept the host name %q; use its address, or start it with --host", r.Host))
		case origins.Check(r) != nil:
			s.reject(w, r, api.Errorf(http.StatusForbidden, "other web pages may not change this testbed"))
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// acceptsHost prevents DNS rebinding, which needs a host name that the attacker controls.
func (s *server) acceptsHost(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	if _, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil {
		return true
	}
	host = strings.TrimSuffix(host, ".")
	return slices.ContainsFunc(s.names, func(name string) bool { return strings.EqualFold(name, host) })
}

// requireRole requires a bearer token with one of the roles. Cookies and query
// parameters are not accepted, so a browser never sends a token automatically.
func (s *server) requireRole(roles []keys.Role, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		role := s.roleOf(r)
		media, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
		switch {
		case role == "":
			w.Header().Set("WWW-Authenticate", `Bearer realm="saraband"`)
			s.reject(w, r, api.Errorf(http.StatusUnauthorized, "the server needs a token of its testbed; give one with --token-file"))
		case !slices.Contains(roles, role):
			s.reject(w, r, api.Errorf(http.StatusForbidden, "the %s token may not do this; give the %s token with --token-file", role, roles[0]))
		case r.ContentLength > maxBody:
			api.Reply(w, errTooLarge.Status, errTooLarge)
		case r.Method != http.MethodGet && r.Method != http.MethodHead && media != "application/json":
			api.Reply(w, http.StatusUnsupportedMediaType, api.Error{Message: "send Content-Type: application/json"})
		default:
			next.ServeHTTP(w, r)
		}
	})
}

// roleOf returns the role of a request's bearer token, which is empty if it has no known one.
func (s *server) roleOf(r *http.Request) keys.Role {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if role, known := s.ring.Role(token); known && strings.EqualFold(scheme, "Bearer") {
		return role
	}
	return ""
}

func (s *server) reject(w http.ResponseWriter, r *http.Request, apiErr *api.Error) {
	// Log only the 1st, 2nd, 4th and so on, to avoid flooding the log.
	if n := s.refused.Add(1); n&(n-1) == 0 {
		s.log.Warn("request refused", "from", r.RemoteAddr, "status", apiErr.Status, "so_far", n)
	}
	api.Reply(w, apiErr.Status, apiErr)
}
