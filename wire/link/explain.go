package link

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"syscall"

	"saraband/internal/disk"

	"github.com/eclipse/paho.mqtt.golang/packets"
)

// errRefused marks a connection or a subscription that the broker refused.
var errRefused = errors.New("it refused")

// explain turns the failure of a connection attempt into its cause and fix.
func explain(broker endpoint, err error) error {
	return fmt.Errorf("connect to the broker at %s: %w", broker, diagnose(broker, err))
}

func diagnose(broker endpoint, err error) error {
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	untrusted, isUntrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, errRefused), errors.Is(err, context.Canceled):
		return err
	case errors.Is(err, packets.ErrorRefusedBadUsernameOrPassword), errors.Is(err, packets.ErrorRefusedNotAuthorised):
		if broker.username == "" {
			return fmt.Errorf("%w a client without credentials; give a user name and password", errRefused)
		}
		return fmt.Errorf("%w the credentials of user %q; check the user name and password; a key file that is refused "+
			"is revoked, replaced or another testbed's, so put a valid one in its place and restart", errRefused, broker.username)
	case errors.Is(err, syscall.ECONNREFUSED):
		return fmt.Errorf("%w; start the broker, or check the host and port", syscall.ECONNREFUSED)
	case isInvalid && invalid.Reason == x509.Expired:
		return fmt.Errorf("%w; check this machine's clock, and if it is right, renew the broker's certificate: "+
			"for Saraband's own broker, run `saraband init` on the server", err)
	case isUntrusted:
		return fmt.Errorf("%w; trust the authority that signed the broker's certificate, use a host name that it lists, and check the clock", untrusted)
	case is[tls.RecordHeaderError](err):
		return fmt.Errorf("%w; if this port does not use TLS, write mqtt://", err)
	case errors.Is(err, syscall.EMFILE), outOfFiles():
		return fmt.Errorf("%w: the limit is %d, and each agent takes one, or two with the embedded broker; raise it with `ulimit -n`",
			syscall.EMFILE, disk.OpenFileLimit())
	case is[*net.DNSError](err):
		return fmt.Errorf("%w; check the host name; one that ends in .local needs avahi-daemon on both machines, "+
			"and libnss-mdns on this one", err)
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, os.ErrDeadlineExceeded):
		return fmt.Errorf("timed out (%w); check the host, the port and any firewall", err)
	case errors.Is(err, io.EOF), errors.Is(err, syscall.ECONNRESET):
		return fmt.Errorf("it closed the connection (%w); check that this is an MQTT port, and write mqtts:// if it uses TLS and mqtt:// if not", err)
	}
	return err
}

func is[E error](err error) bool {
	_, ok := errors.AsType[E](err)
	return ok
}

// outOfFiles reports whether this process can open no more files. The shortage
// also shows as a failed DNS lookup, or as a timeout of an embedded broker.
func outOfFiles() bool {
	f, err := os.Open(os.DevNull)
	if err != nil {
		return errors.Is(err, syscall.EMFILE)
	}
	defer f.Close()
	return false
}
