package device

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"go.bug.st/serial"

	"saraband/internal/wait"
)

const (
	maxSonarBaud = 9600
	// maxSonarPulse is longer than the 20 µs that triggers a reading, and much shorter than a
	// cycle, after which the part would range continuously.
	maxSonarPulse = time.Millisecond
	// maxSonarStart covers the 250 ms, and the banner, that follow power-up.
	maxSonarStart = 350 * time.Millisecond
	// maxSonarTimeout is twice the longest cycle of any family.
	maxSonarTimeout = 360 * time.Millisecond
)

// MaxSonar is a MaxBotix part on a serial port. It takes no commands: its pin 4 is held low, and
// pulsed for each reading. The caller filters echoes by distance.
type MaxSonar struct {
	Host    Host
	Path    string
	Chip    string
	Trigger int  // the line to pin 4
	Power   *int // the line that switches the supply, if any
	Unit    Millimetres
	Digits  []int // the valid digit counts of a frame

	port           serial.Port
	trigger, power Pin // kept through a reconnection, since a floating pin 4 means "run"
	on             bool
}

// Connect implements [Device]. Only a reading shows that the part is there.
func (m *MaxSonar) Connect(ctx context.Context) (err error) {
	m.closePort()
	if err := m.switchOff(); err != nil {
		_ = m.Close() // the GPIO lines have failed, so request them again
	}
	if m.trigger == nil {
		if m.trigger, err = m.Host.Output(m.Chip, m.Trigger); err != nil {
			return err
		}
	}
	if m.power == nil && m.Power != nil {
		if m.power, err = m.Host.Output(m.Chip, *m.Power); err != nil {
			return err
		}
	}
	if m.port, err = openSerial(m.Path, maxSonarBaud); err != nil {
		return err
	}
	return cmp.Or(m.switchOn(ctx), m.switchOff())
}

// Set implements [Device].
func (m *MaxSonar) Set(ctx context.Context, reach Millimetres) (Millimetres, error) {
	if reach == 0 {
		return 0, cmp.Or(m.switchOff(), m.discard())
	}
	if !m.on {
		return reach, m.switchOn(ctx)
	}
	return reach, m.discard()
}

func (m *MaxSonar) switchOn(ctx context.Context) error {
	if m.power != nil {
		if err := cmp.Or(drive(m.power, 1), wait.Sleep(ctx, maxSonarStart)); err != nil {
			return err
		}
	}
	_, err := m.Ping(ctx)
	m.on = err == nil
	return err
}

func (m *MaxSonar) switchOff() error {
	m.on = false
	return cmp.Or(drive(m.trigger, 0), drive(m.power, 0))
}

// discard drops stale bytes, and fails if the port has gone.
func (m *MaxSonar) discard() error {
	if err := m.port.ResetInputBuffer(); err != nil {
		return linkError(err)
	}
	return nil
}

// Ping implements [Device]. Frames have no checksum, so a malformed one is dropped and the ping is
// retried.
func (m *MaxSonar) Ping(ctx context.Context) (Millimetres, error) {
	var buffer [64]byte
	heard := false
	for try := 0; try < 3 && ctx.Err() == nil; try++ {
		if err := cmp.Or(m.discard(), m.pulse()); err != nil {
			return 0, err
		}
		frames := maxSonarFrames{digits: m.Digits}
		for end := time.Now().Add(maxSonarTimeout); time.Now().Before(end) && ctx.Err() == nil; {
			n, err := m.port.Read(buffer[:])
			if err != nil {
				return 0, linkError(err)
			}
			heard = heard || n > 0
			for _, b := range buffer[:n] {
				if count, ok := frames.feed(b); ok {
					return Millimetres(count) * m.Unit, nil
				}
			}
		}
	}
	if heard {
		return 0, errors.New("bytes arrive but no reading; check the model, and the inverter that most parts need on pin 5")
	}
	return 0, errors.New("no answer to a pulse on pin 4; check the supply, the wires to pins 4 and 5, and the level of pin 1")
}

func (m *MaxSonar) pulse() error {
	err := drive(m.trigger, 1)
	time.Sleep(maxSonarPulse)
	return cmp.Or(err, drive(m.trigger, 0))
}

// Close implements [Device].
func (m *MaxSonar) Close() error {
	m.closePort()
	err := m.switchOff()
	for _, pin := range []Pin{m.trigger, m.power} {
		if pin != nil {
			err = cmp.Or(err, pin.Close())
		}
	}
	m.trigger, m.power = nil, nil
	return err
}

func (m *MaxSonar) closePort() {
	if m.port != nil {
		_ = m.port.Close() // it was only read
		m.port = nil
	}
}

// drive sets a pin's level. It ignores a nil pin.
func drive(pin Pin, level int) error {
	if pin == nil {
		return nil
	}
	if err := pin.SetValue(level); err != nil {
		return fmt.Errorf("drive a GPIO line: %w; check the chip with gpiodetect", err)
	}
	return nil
}

// maxSonarFrames parses lines made of an R and digits. It matches whole lines, because the banner
// has one that starts "RoHS 1.8".
type maxSonarFrames struct {
	digits []int
	line   []byte
}

func (f *maxSonarFrames) feed(b byte) (count int, ok bool) {
	const tooLong = len("R1234 ") + 1
	if b != '\r' {
		if stray := b == 0xFF; !stray && len(f.line) < tooLong {
			f.line = append(f.line, b)
		}
		return 0, false
	}
	number, ok := bytes.CutPrefix(bytes.TrimSuffix(f.line, []byte(" ")), []byte("R"))
	f.line = f.line[:0]
	if !ok || !slices.Contains(f.digits, len(number)) {
		return 0, false
	}
	n, err := strconv.ParseUint(string(number), 10, 32)
	return int(n), err == nil
}
