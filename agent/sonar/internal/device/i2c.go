package device

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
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

const i2cXLRanging = 80 * time.Millisecond

// I2CXL is a MaxBotix I2CXL-MaxSonar. It pings only on command. It has no range setting, so the
// caller filters echoes by distance.
type I2CXL struct{ I2C }

// Set implements [Device]. There is nothing to set, so it only checks that the part answers.
func (x *I2CXL) Set(ctx context.Context, reach Millimetres) (Millimetres, error) {
	_, err := x.last(ctx)
	return reach, err
}

// Ping implements [Device].
func (x *I2CXL) Ping(ctx context.Context) (Millimetres, error) {
	if err := retry(ctx, func() error { return x.write([]byte{pingInCentimetres}) }); err != nil {
		return 0, err
	}
	if err := wait.Sleep(ctx, i2cXLRanging); err != nil {
		return 0, err
	}
	centimetres, err := x.last(ctx)
	if err == nil && centimetres > math.MaxInt16 {
		return 0, errors.New("a reading has its top bit set, as when the bus mishandles clock stretching; slow it to 50 kHz or less")
	}
	return 10 * Millimetres(centimetres), err
}

// last reads the latest distance. Before any ping it is a part number instead.
func (x *I2CXL) last(ctx context.Context) (uint16, error) {
	var word [2]byte
	err := retry(ctx, func() error {
		err := x.read(word[:])
		if err == nil && word == [2]byte{0xFF, 0xFF} { // nothing drives the bus
			return errStaysBusy
		}
		return err
	})
	return binary.BigEndian.Uint16(word[:]), err
}

// The write registers of an SRF.
const (
	srfCommand = 0
	srfGain    = 1
	srfRange   = 2
)

const (
	// srfMaxEcho is the distance of the farthest real echo. An SRF10 reports more when it hears
	// none.
	srfMaxEcho Millimetres = 6000
	// echoSpeed is the range that a millisecond of listening covers, in air.
	echoSpeed Millimetres = 172
)

// SRF is a Devantech SRF08 or SRF10. It pings only on command.
type SRF struct {
	I2C
	Gain byte

	reach Millimetres
}

// Set implements [Device]. The registers cannot be read back, so success means that the part was
// ready and acknowledged the writes.
func (s *SRF) Set(ctx context.Context, reach Millimetres) (Millimetres, error) {
	s.reach = reach
	return reach, retry(ctx, s.prepare)
}

// prepare checks that the part is ready and, unless it is off, writes the range and gain.
func (s *SRF) prepare() error {
	if _, err := s.last(); err != nil || s.reach == 0 {
		return err
	}
	register := byte(math.Round(float64(s.reach/SRFStep)) - 1)
	return s.write([]byte{srfRange, register}, []byte{srfGain, s.Gain})
}

// Ping implements [Device]. It writes the settings every time, since a brownout silently resets
// them.
func (s *SRF) Ping(ctx context.Context) (distance Millimetres, err error) {
	err = retry(ctx, func() error {
		if err := s.prepare(); err != nil {
			return err
		}
		return s.write([]byte{srfCommand, pingInCentimetres})
	})
	if err != nil {
		return 0, err
	}
	if err := wait.Sleep(ctx, time.Duration(1+s.reach/echoSpeed)*time.Millisecond); err != nil {
		return 0, err
	}
	err = retry(ctx, func() (err error) {
		distance, err = s.last()
		return err
	})
	if distance > srfMaxEcho {
		distance = 0
	}
	return distance, err
}

// last reads the latest echo. The firmware revision that comes before it is
// 0 or 255 while the part is ranging.
func (s *SRF) last() (Millimetres, error) {
	var registers [4]byte
	if err := s.write([]byte{0}); err != nil {
		return 0, err
	}
	if err := s.read(registers[:]); err != nil {
		return 0, err
	}
	if revision := registers[0]; revision == 0 || revision == 0xFF {
		return 0, errStaysBusy
	}
	return 10 * Millimetres(binary.BigEndian.Uint16(registers[2:])), nil
}
