package keys

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"net"
	"net/netip"
	"os"
	"regexp"
	"slices"
	"strings"
	"time"

	"saraband/cmd/internal/keys/keyfile"
	"saraband/internal/disk"
	"saraband/internal/input"
)

const (
	year           = 365 * 24 * time.Hour
	caValidity     = 50 * year // a new CA means a new key file on every board
	serverValidity = 5 * year
	// RenewBefore is how long before it expires the server's certificate is replaced.
	RenewBefore = year
)

// validFrom lets a board without a real-time clock, which boots in 1970, connect.
var validFrom = time.Unix(0, 0)

var loopbackHosts = []string{"localhost", "127.0.0.1", "::1"}

// CAFile returns the path of the CA certificate, which is public.
func (f Folder) CAFile() string { return f.path(caFile) }

// ClientTLS returns settings that trust this testbed's server and no other.
func (f Folder) ClientTLS() (*tls.Config, error) {
	ca, err := f.caPEM()
	if err != nil {
		return nil, err
	}
	return keyfile.Trust(ca)
}

func (f Folder) caPEM() (string, error) {
	data, err := os.ReadFile(f.CAFile())
	if err == nil {
		_, err = keyfile.Trust(string(data))
	}
	if err != nil {
		return "", damaged(f.CAFile(), err)
	}
	return string(data), nil
}

func (f Folder) makeCA(now time.Time) error {
	cert, key, err := issue(&x509.Certificate{
		// The suffix distinguishes the CAs of different testbeds.
		Subject:  pkix.Name{CommonName: "Saraband authority " + rand.Text()[:8]},
		NotAfter: now.Add(caValidity),
		KeyUsage: x509.KeyUsageCertSign,
		IsCA:     true, MaxPathLenZero: true,
	}, nil)
	if err != nil {
		return err
	}
	// With the certificate beside the key, a lost ca.crt can be written again.
	return disk.Replace(f.path(caKeyFile), append(cert, key...), secretMode)
}

func (f Folder) makeServerCert(hosts []string, now time.Time) error {
	ca, err := f.keyPair(caKeyFile)
	if err != nil {
		return err
	}
	// A certificate from another authority would lock every board out.
	trust, err := f.ClientTLS()
	if err != nil {
		return err
	}
	_, err = ca.Leaf.Verify(x509.VerifyOptions{Roots: trust.RootCAs, CurrentTime: ca.Leaf.NotBefore})
	if err != nil {
		return input.Errorf("%s is not the key of %s; restore both from a backup", f.path(caKeyFile), f.CAFile())
	}
	template := &x509.Certificate{
		Subject:     pkix.Name{CommonName: "Saraband server"},
		NotAfter:    now.Add(serverValidity),
		KeyUsage:    x509.KeyUsageDigitalSignature,
		ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth},
	}
	for _, host := range hosts {
		if ip := net.ParseIP(host); ip != nil {
			template.IPAddresses = append(template.IPAddresses, ip)
		} else {
			template.DNSNames = append(template.DNSNames, host)
		}
	}
	cert, key, err := issue(template, ca)
	if err != nil {
		return err
	}
	return disk.Replace(f.path(serverFile), append(cert, key...), secretMode)
}

// issue makes a key and its certificate, in PEM. With a nil ca the certificate is self-signed.
func issue(template *x509.Certificate, ca *tls.Certificate) (certPEM, keyPEM []byte, err error) {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return nil, nil, err
	}
	template.NotBefore, template.BasicConstraintsValid = validFrom, true
	if ca == nil {
		ca = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	cert, err := x509.CreateCertificate(rand.Reader, template, ca.Leaf, key.Public(), ca.PrivateKey)
	if err != nil {
		return nil, nil, err
	}
	der, err := x509.MarshalPKCS8PrivateKey(key)
	return encodePEM("CERTIFICATE", cert), encodePEM("PRIVATE KEY", der), err
}

func encodePEM(kind string, der []byte) []byte {
	return pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})
}

// keyPair reads a file that holds a certificate and its key.
func (f Folder) keyPair(name string) (*tls.Certificate, error) {
	data, err := keyfile.ReadSecret(f.path(name))
	if err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(data, data)
	if err != nil {
		return nil, damaged(f.path(name), err)
	}
	return &pair, nil
}

func hostsOf(cert *x509.Certificate) []string {
	hosts := slices.Clone(cert.DNSNames)
	for _, ip := range cert.IPAddresses {
		hosts = append(hosts, ip.String())
	}
	return hosts
}

var hostName = regexp.MustCompile(`^[a-z0-9_][a-z0-9_-]{0,62}(\.[a-z0-9_][a-z0-9_-]{0,62})*$`)

// canonicalHost normalises a host name or an IP address to its form in a certificate.
func canonicalHost(host string) (string, error) {
	if ip, err := netip.ParseAddr(strings.Trim(host, "[]")); err == nil && !ip.IsUnspecified() {
		return ip.WithZone("").Unmap().String(), nil
	}
	name := strings.ToLower(strings.TrimSuffix(host, "."))
	if len(name) > 253 || !hostName.MatchString(name) || strings.Trim(name, "0123456789.") == "" {
		return "", input.Errorf("--host %q: give a name or an IP address by which nodes reach this machine, without scheme or port", host)
	}
	return name, nil
}

// MachineHosts returns this machine's name and its routable addresses.
func MachineHosts() []string {
	var hosts []string
	name, _ := os.Hostname() // on failure, return only the addresses
	if name, err := canonicalHost(name); err == nil {
		hosts = append(hosts, name)
	}
	addrs, _ := net.InterfaceAddrs() // on failure, return only the name
	for _, addr := range addrs {
		if network, ok := addr.(*net.IPNet); ok && network.IP.IsGlobalUnicast() {
			hosts = append(hosts, network.IP.String())
		}
	}
	return hosts
}
