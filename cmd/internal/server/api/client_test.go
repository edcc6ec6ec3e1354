package api

import (
	"crypto/tls"
	"crypto/x509"
	"net/http"
	"net/http/httptest"
	"testing"
)

func TestDirectClientUsesNoProxyAndNoHTTP2(t *testing.T) {
	server := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		Reply(w, http.StatusOK, r.ProtoMajor)
	}))
	server.EnableHTTP2 = true
	server.StartTLS()
	defer server.Close()
	roots := x509.NewCertPool()
	roots.AddCert(server.Certificate())

	for want, newClient := range map[int]func(string, string, *tls.Config) (*Client, error){1: NewDirectClient, 2: NewClient} {
		client, err := newClient(server.URL, "", &tls.Config{RootCAs: roots})
		if err != nil {
			t.Fatal(err)
		}
		got, err := Post[int](t.Context(), client, "/", struct{}{})
		client.Close()
		if err != nil {
			t.Fatal(err)
		}
		if proxied := client.http.Transport.(*http.Transport).Proxy != nil; *got != want || proxied != (want == 2) {
			t.Errorf("HTTP/%d, want HTTP/%d; uses a proxy: %v", *got, want, proxied)
		}
	}
}
