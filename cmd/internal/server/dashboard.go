package server

import (
	"net"
	"net/http"
	"net/netip"

	"saraband/cmd/internal/keys"
	"saraband/cmd/internal/server/api"
	"saraband/cmd/internal/web"
)

// guardDashboard admits readers to the dashboard's data, and tells the page its token's role.
func (s *server) guardDashboard(data http.Handler) http.Handler {
	return s.requireRole(readers, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set(web.RoleHeader, string(s.roleOf(r)))
		data.ServeHTTP(w, r)
	}))
}

// plainRoutes picks from the server's routes, with their guards, those that the page uses.
// They are for the dashboard's plain-HTTP listener.
func (s *server) plainRoutes(routes http.Handler) http.Handler {
	mux := http.NewServeMux()
	for _, pattern := range []string{"/{$}", "/static/", "/data/", api.Prefix + "/alerts", api.Prefix + "/runs/{run}/orders"} {
		mux.Handle(pattern, routes)
	}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost && !s.cfg.Insecure && !overLoopback(r) && s.roleOf(r) == keys.Operator {
			s.reject(w, r, api.Errorf(http.StatusForbidden,
				"over plain HTTP orders are taken only on the server's own loopback; open the dashboard at the server's HTTPS address"))
			return
		}
		mux.ServeHTTP(w, r)
	})
}

// overLoopback judges by the connection, since a client may send any Host.
func overLoopback(r *http.Request) bool {
	local, known := r.Context().Value(http.LocalAddrContextKey).(*net.TCPAddr)
	remote, err := netip.ParseAddrPort(r.RemoteAddr)
	return known && err == nil && local.IP.IsLoopback() && remote.Addr().IsLoopback()
}
