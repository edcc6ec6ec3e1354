package device

import (
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"time"

	"go.bug.st/serial"
)

// Host opens the hardware that tests cannot emulate with a pty or a socket.
type Host struct {
	// I2C opens one address on a bus. Each Read or Write is one transfer.
	I2C func(path string, address uint16) (io.ReadWriteCloser, error)
	// Output requests a GPIO line and drives it low.
	Output func(chip string, line int) (Pin, error)
}

// A Pin is a GPIO output.
type Pin = interface {
	SetValue(level int) error
	Close() error
}

// Board returns the real hardware.
func Board() Host { return Host{I2C: openI2C, Output: openOutput} }

// readTimeout is the longest that a read of a port or socket blocks. The read then returns no bytes
// and no error.
const readTimeout = 20 * time.Millisecond

func openSerial(path string, baud int) (serial.Port, error) {
	port, err := serial.Open(path, &serial.Mode{BaudRate: baud})
	if err != nil {
		advice := "check the cable, and that the path is a serial port"
		if openErr, ok := errors.AsType[*serial.PortError](err); ok && openErr.Code() == serial.PermissionDenied {
			advice = "add the agent's user to the port's group, usually dialout"
		} else if ok && openErr.Code() == serial.PortBusy {
			advice = "stop the program that has it, such as a login console or ModemManager"
		}
		return nil, fmt.Errorf("cannot open the port: %w; %s", err, advice)
	}
	if err := port.SetReadTimeout(readTimeout); err != nil {
		return nil, errors.Join(err, port.Close())
	}
	return port, nil
}

func linkError(err error) error {
	return fmt.Errorf("the link failed: %w; check the cable and the adapter or bridge", err)
}

// udpPort makes reads of a UDP socket time out like those of a serial port.
type udpPort struct{ net.Conn }

func (d udpPort) Read(p []byte) (int, error) {
	if err := d.SetReadDeadline(time.Now().Add(readTimeout)); err != nil {
		return 0, err
	}
	n, err := d.Conn.Read(p)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		return 0, nil
	}
	return n, err
}
