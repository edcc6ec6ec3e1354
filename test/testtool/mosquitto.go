package testtool

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// MosquittoServer is a Mosquitto process on loopback that ends with its test.
type MosquittoServer struct {
	// Addr is the host and port, and URL the same behind mqtt://. Both stay the
	// same across Stop and Start.
	Addr, URL string

	t            testing.TB
	program, dir string
	stop         func() // nil while stopped
}

// Mosquitto starts Mosquitto on a free port. The lines of extraConfig follow the
// listener's; anonymous clients are allowed unless they say otherwise.
func Mosquitto(t testing.TB, extraConfig string) *MosquittoServer {
	t.Helper()
	m := &MosquittoServer{t: t, program: Need(t, "mosquitto"), dir: t.TempDir()}
	if !strings.Contains(extraConfig, "allow_anonymous") {
		extraConfig += "\nallow_anonymous true"
	}
	// Another process can take the port before Mosquitto does.
	var err error
	for range 3 {
		port := FreePorts(t, 1)[0]
		m.Addr = fmt.Sprintf("127.0.0.1:%d", port)
		m.URL = "mqtt://" + m.Addr
		// Started by root, Mosquitto would become a user who cannot read the
		// test's files. For other users the "user" line does nothing.
		config := fmt.Sprintf("user root\nset_tcp_nodelay true\nlistener %d 127.0.0.1\n%s\n", port, extraConfig)
		if err := os.WriteFile(filepath.Join(m.dir, "mosquitto.conf"), []byte(config), 0o600); err != nil {
			t.Fatal(err)
		}
		if err = m.launch(); err == nil {
			return m
		}
	}
	t.Fatal(err)
	return nil
}

// Stop kills the server, if it runs, and waits until it is gone.
func (m *MosquittoServer) Stop() {
	if m.stop != nil {
		m.stop()
		m.stop = nil
	}
}

// Start starts a stopped server again and waits until it listens.
func (m *MosquittoServer) Start() {
	m.t.Helper()
	if err := m.launch(); err != nil {
		m.t.Fatal(err)
	}
}

func (m *MosquittoServer) launch() (err error) {
	m.stop, err = Daemon(m.t, exec.Command(m.program, "-c", filepath.Join(m.dir, "mosquitto.conf")), " running\n")
	return err
}
