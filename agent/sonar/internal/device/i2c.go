package device

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"saraband/internal/wait"
)

const (
	// pingInCentimetres is the ranging command of both the SRF and the I2CXL.
	pingInCentimetres = 0x51
	// busTimeout is longer than three of the longest pings, during which a part does not answer.
	busTimeout = 300 * time.Millisecond
	busRetry   = 5 * time.Millisecond
)

var errStaysBusy = errors.New("it stays busy")

// I2C is a device's address on a bus.
type I2C struct {
	Host    Host
	Path    string
	Address uint16

	bus io.ReadWriteCloser
}

// Connect implements [Device].
func (i *I2C) Connect(context.Context) (err error) {
	_ = i.Close() // each write was already checked
	i.bus, err = i.Host.I2C(i.Path, i.Address)
	return err
}

// Close implements [Device].
func (i *I2C) Close() (err error) {
	if i.bus != nil {
		err = i.bus.Close()
		i.bus = nil
	}
	return err
}

// retry repeats transfers until they succeed or busTimeout passes. Controllers disagree on the
// errno for a busy part, so every error is retried.
func retry(ctx context.Context, transfers func() error) error {
	for end := time.Now().Add(busTimeout); ; {
		err := transfers()
		if err == nil {
			return nil
		}
		if time.Now().After(end) || wait.Sleep(ctx, busRetry) != nil {
			return fmt.Errorf("no answer on the bus: %w; check the supply, SDA and SCL, and the address with i2cdetect", err)
		}
	}
}

// write makes one transfer of each message.
func (i *I2C) write(messages ...[]byte) error {
	for _, message := range messages {
		if _, err := i.bus.Write(message); err != nil {
			return err
		}
	}
	return nil
}

// read makes one transfer. A short read is an error, since another would start from the beginning.
func (i *I2C) read(into []byte) error {
	n, err := i.bus.Read(into)
	if err == nil && n < len(into) {
		return io.ErrUnexpectedEOF
	}
	return err
}
