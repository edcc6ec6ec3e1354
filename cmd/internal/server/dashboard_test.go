package server

import (
	"context"
	"log/slog"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"testing"

	"saraband/cmd/internal/keys"
)

// The requests never touch a socket, so the addresses are only what the handler is told.
func TestOrdersStayOnLoopbackOverPlainHTTP(t *testing.T) {
	s := &server{cfg: Config{Folder: keys.Folder(filepath.Join(t.TempDir(), "testbed"))}, log: slog.New(slog.DiscardHandler)}
	err := s.initialise()
	if err != nil {
		t.Fatal(err)
	}
	plain := s.plainRoutes(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	for _, c := range []struct {
		role          keys.Role
		local, remote string
		insecure      bool
		want          int
	}{
		{keys.Operator, "127.0.0.1", "127.0.0.1", false, http.StatusOK},
		{keys.Operator, "::1", "::1", false, http.StatusOK},
		{keys.Operator, "192.0.2.1", "192.0.2.2", false, http.StatusForbidden},
		{keys.Operator, "127.0.0.1", "192.0.2.2", false, http.StatusForbidden},
		{keys.Operator, "192.0.2.1", "192.0.2.2", true, http.StatusOK},
		{keys.Viewer, "192.0.2.1", "192.0.2.2", false, http.StatusOK},
	} {
		token, err := s.cfg.Folder.Token(c.role)
		if err != nil {
			t.Fatal(err)
		}
		ctx := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.ParseIP(c.local)})
		r := httptest.NewRequestWithContext(ctx, http.MethodPost, "http://localhost/api/v1/runs/current/orders", nil)
		r.Header.Set("Authorization", "Bearer "+token)
		r.RemoteAddr, s.cfg.Insecure = net.JoinHostPort(c.remote, "1234"), c.insecure
		answer := httptest.NewRecorder()
		plain.ServeHTTP(answer, r)
		if answer.Code != c.want {
			t.Errorf("%+v: got %d %s", c, answer.Code, answer.Body)
		}
		r.Method, r.URL.Path, answer = http.MethodGet, "/data/runs", httptest.NewRecorder()
		plain.ServeHTTP(answer, r)
		if answer.Code != http.StatusOK {
			t.Errorf("%+v: reading got %d %s", c, answer.Code, answer.Body)
		}
	}
}
