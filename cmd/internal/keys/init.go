package keys

import (
	"cmp"
	"errors"
	"os"
	"slices"
	"time"

	"saraband/field"
	"saraband/internal/disk"
	"saraband/internal/input"
	"saraband/internal/shell"
	"saraband/internal/statefile"
	"saraband/wire"
)

// Setup configures [Folder.Init]. The zero value is valid.
type Setup struct {
	// Testbed names a new testbed. The default is [wire.DefaultTestbed].
	Testbed wire.Testbed
	// Hosts are added to the names in the server's certificate, which always
	// include the loopback names. A first certificate defaults to [MachineHosts].
	Hosts []string
	// RenewLater leaves a certificate that is still valid to [Ring.Renew], so that a
	// server starts even if it cannot renew.
	RenewLater bool
}

// Report is what [Folder.Init] did and found.
type Report struct {
	Testbed wire.Testbed
	Fresh   bool     // there was no testbed before
	Written []string // the files made or replaced, by name
	Hosts   []string // all names in the server's certificate
	Expires time.Time
}

// Init creates whatever is missing from the folder, so it can run at every start,
// in several processes at once. It replaces only the server's certificate, and
// only if that lacks a host or is about to expire.
func (f Folder) Init(s Setup) (Report, error) { return f.initAt(s, time.Now()) }

func (f Folder) initAt(s Setup, now time.Time) (r Report, err error) {
	hosts := make([]string, len(s.Hosts))
	for i, host := range s.Hosts {
		if hosts[i], err = canonicalHost(host); err != nil {
			return r, err
		}
	}
	if s.Testbed != "" && !isName(string(s.Testbed)) {
		return r, input.Errorf("testbed name %q: use at most %d bytes of printable text", s.Testbed, field.MaxIDLength)
	}
	if err := os.MkdirAll(string(f), 0o700); err != nil {
		return r, input.Errorf("%w; give --dir a folder that you can write", err)
	}
	margin := RenewBefore
	if s.RenewLater {
		margin = 0
	}
	err = f.locked(func() error {
		if err := f.resolveName(&r, s.Testbed); err != nil {
			return err
		}
		if err := f.createMissing(&r, now); err != nil {
			return err
		}
		if err := f.ensureServerCert(&r, hosts, now, margin); err != nil || !r.Fresh {
			return err
		}
		r.Written = append(r.Written, SettingsFile)
		return statefile.Write(f.path(SettingsFile), settings{version, r.Testbed}, secretMode)
	})
	if err != nil {
		return r, err
	}
	_, err = f.Open(nil) // finds damage and loose permissions in the existing files
	return r, err
}

// resolveName sets the testbed's name. Every key contains it, so it cannot change.
func (f Folder) resolveName(r *Report, wanted wire.Testbed) (err error) {
	r.Fresh = !f.Exists()
	if r.Fresh {
		r.Testbed = cmp.Or(wanted, wire.DefaultTestbed)
		return nil
	}
	if r.Testbed, err = f.Testbed(); err == nil && wanted != "" && wanted != r.Testbed {
		return input.Errorf("%s holds the testbed %q, not %q; give another --dir for a second testbed", f, r.Testbed, wanted)
	}
	return err
}

// createMissing writes the missing files, except where a new file would hide a loss.
func (f Folder) createMissing(r *Report, now time.Time) error {
	type part struct {
		name   string
		wanted bool
		write  func() error
	}
	parts := []part{
		// A second CA would lock every board out, and an empty list would forget revocations.
		{caKeyFile, r.Fresh && !f.has(caFile), func() error { return f.makeCA(now) }},
		{nodesFile, r.Fresh, func() error { return f.writeNodes(nil) }},
		{caFile, true, f.publishCA},
	}
	for _, role := range roles {
		parts = append(parts, part{role.file(), true, func() error { return f.writeToken(role) }})
	}
	for _, p := range parts {
		if !p.wanted || f.has(p.name) {
			continue
		}
		if err := p.write(); err != nil {
			return err
		}
		r.Written = append(r.Written, p.name)
	}
	return nil
}

func (f Folder) publishCA() error {
	ca, err := f.keyPair(caKeyFile)
	if err != nil {
		return err
	}
	return disk.Replace(f.CAFile(), encodePEM("CERTIFICATE", ca.Leaf.Raw), publicMode)
}

// ensureServerCert reissues the server's certificate if it lacks one of hosts or expires within margin.
func (f Folder) ensureServerCert(r *Report, hosts []string, now time.Time, margin time.Duration) error {
	var listed []string
	if f.has(serverFile) {
		pair, err := f.keyPair(serverFile)
		if err != nil {
			return err
		}
		listed, r.Expires = hostsOf(pair.Leaf), pair.Leaf.NotAfter
	} else if len(hosts) == 0 {
		hosts = MachineHosts()
	}
	r.Hosts = slices.Compact(slices.Sorted(slices.Values(slices.Concat(listed, loopbackHosts, hosts))))
	if len(r.Hosts) == len(listed) && r.Expires.Sub(now) > margin {
		return nil
	}
	if !f.has(caKeyFile) {
		return input.Errorf("the server needs a new certificate, but %s is missing; put it back", f.path(caKeyFile))
	}
	r.Written, r.Expires = append(r.Written, serverFile), now.Add(serverValidity)
	return f.makeServerCert(r.Hosts, now)
}

// checkModes reports files that other users could read or change. It skips the
// secrets that a server reads, since keyfile.ReadSecret checks those.
func (f Folder) checkModes() error {
	var errs error
	for _, file := range []struct {
		name            string
		forbidden, mode os.FileMode
	}{
		{".", 0o002, 0o700}, {caFile, 0o022, publicMode}, {SettingsFile, 0o022, secretMode}, {nodesFile, 0o022, secretMode},
		{caKeyFile, 0o077, secretMode}, {readerFile, 0o077, secretMode},
	} {
		path := f.path(file.name)
		if info, err := os.Stat(path); err == nil && info.Mode().Perm()&file.forbidden != 0 {
			errs = errors.Join(errs, input.Errorf("%s is open to other users (mode %04o); run: chmod %o %s",
				path, info.Mode().Perm(), file.mode, shell.Quote(path)))
		}
	}
	return errs
}
