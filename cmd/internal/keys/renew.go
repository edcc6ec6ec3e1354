package keys

import (
	"crypto/x509"
	"time"

	"saraband/cmd/internal/keys/keyfile"
)

// Expiry returns when the server's certificate ends, and when its authority's does.
func (r *Ring) Expiry() (server, authority time.Time) {
	for _, ca := range keyfile.Certificates(r.ca) {
		if ca.NotAfter.After(authority) {
			authority = ca.NotAfter
		}
	}
	return r.leaf().NotAfter, authority
}

func (r *Ring) leaf() *x509.Certificate {
	r.lock()
	defer r.mu.Unlock()
	return r.cert.Leaf
}

// Renew reissues the server's certificate if less than [RenewBefore] is left of it. The new one has
// the same names and authority, so clients need no change, and open connections continue.
func (r *Ring) Renew() error {
	leaf := r.leaf()
	if time.Until(leaf.NotAfter) > RenewBefore {
		return nil
	}
	var report Report
	err := r.folder.locked(func() error { return r.folder.ensureServerCert(&report, hostsOf(leaf), time.Now(), RenewBefore) })
	if err != nil {
		return err
	}
	r.log.Info("the server's certificate is renewed", "expires", report.Expires)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.readAt = time.Time{} // the next use loads it
	return nil
}
