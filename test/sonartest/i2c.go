package sonartest

import (
	"io"
	"io/fs"
	"slices"
	"sync"
	"syscall"
	"time"
)

// Bus is an I2C bus with sonars on it. A transfer that nothing acknowledges
// fails with ENXIO.
type Bus struct {
	Path string

	mu        sync.Mutex
	parts     map[uint16]*Part
	every, at int
	pings     []BusPing
}

// A BusPing is a ping of one of a bus's parts.
type BusPing struct {
	Address    uint16
	Start, End time.Time
	// Range and Gain are the registers of an SRF at the time.
	Range, Gain byte
}

// A Part is an SRF08, SRF10 or I2CXL-MaxSonar.
type Part struct {
	bus     *Bus
	address uint16
	model   model

	absent       bool
	noStretching bool
	target       uint16 // cm; zero for none
	result       uint16
	busyUntil    time.Time
	pointer      byte
	reach        byte
	gain         byte
}

type model int

const (
	i2cXL model = iota
	srf08       // refuses transfers while it ranges, and reads 0 for no echo
	srf10       // reads 0xFF while it ranges, and a long way for no echo
)

// SRF08 puts an SRF08 on the bus.
func (b *Bus) SRF08(address uint16) *Part { return b.attach(address, srf08) }

// SRF10 puts an SRF10 on the bus.
func (b *Bus) SRF10(address uint16) *Part { return b.attach(address, srf10) }

// I2CXL puts an I2CXL-MaxSonar on the bus.
func (b *Bus) I2CXL(address uint16) *Part { return b.attach(address, i2cXL) }

func (b *Bus) attach(address uint16, m model) *Part {
	p := &Part{bus: b, address: address, model: m}
	p.Plug()
	b.change(func() {
		if b.parts == nil {
			b.parts = map[uint16]*Part{}
		}
		b.parts[address] = p
	})
	return p
}

func (b *Bus) change(do func()) {
	b.mu.Lock()
	defer b.mu.Unlock()
	do()
}

// Contend makes every nth transfer lose the bus to another master.
func (b *Bus) Contend(n int) { b.change(func() { b.every = n }) }

// Pings returns every ping so far, in order.
func (b *Bus) Pings() (pings []BusPing) {
	b.change(func() { pings = slices.Clone(b.pings) })
	return pings
}

// Open selects an address, as /dev/i2c-N does. Each Read or Write is one transfer.
func (b *Bus) Open(path string, address uint16) (io.ReadWriteCloser, error) {
	if path != b.Path {
		return nil, &fs.PathError{Op: "open", Path: path, Err: syscall.ENOENT}
	}
	return client{b, address}, nil
}

type client struct {
	bus     *Bus
	address uint16
}

func (c client) Read(data []byte) (int, error)  { return c.transfer(data, (*Part).read) }
func (c client) Write(data []byte) (int, error) { return c.transfer(data, (*Part).write) }
func (client) Close() error                     { return nil }

func (c client) transfer(data []byte, do func(*Part, []byte)) (int, error) {
	b := c.bus
	b.mu.Lock()
	defer b.mu.Unlock()
	b.at++
	if b.every > 0 && b.at%b.every == 0 {
		return 0, syscall.EAGAIN
	}
	p := b.parts[c.address]
	if p == nil || p.absent || p.busy() && p.model != srf10 {
		return 0, syscall.ENXIO
	}
	do(p, data)
	return len(data), nil
}

// Target puts something at a distance. Zero takes it away.
func (p *Part) Target(centimetres uint16) { p.bus.change(func() { p.target = centimetres }) }

// IgnoreClockStretching makes the bus ignore an I2CXL's clock stretching, or honour it again. While
// it is ignored, the first bit of each read is sampled too soon, and reads as one.
func (p *Part) IgnoreClockStretching(on bool) { p.bus.change(func() { p.noStretching = on }) }

// Unplug takes the part off the bus.
func (p *Part) Unplug() { p.bus.change(func() { p.absent = true }) }

// Plug powers the part up, with its registers as the maker sets them.
func (p *Part) Plug() {
	p.bus.change(func() {
		const partNumber = 0x002A // what an I2CXL holds before its first ping
		p.absent, p.reach, p.gain, p.result = false, 255, 31, partNumber
		if p.model == srf10 {
			p.gain = 16
		}
	})
}

// Range returns an SRF's range register.
func (p *Part) Range() (register byte) {
	p.bus.change(func() { register = p.reach })
	return register
}

func (p *Part) busy() bool { return time.Now().Before(p.busyUntil) }

func (p *Part) write(data []byte) {
	switch {
	case p.busy() || len(data) == 0:
	case p.model == i2cXL:
		if string(data) == "\x51" {
			p.ping(85*time.Millisecond, 764, 765)
		}
	case len(data) == 1:
		p.pointer = data[0]
	case data[0] == 1:
		p.gain = data[1]
	case data[0] == 2:
		p.reach = data[1]
	case data[0] == 0 && data[1] == 0x51:
		steps, nothing := int(p.reach)+1, uint16(0)
		if p.model == srf10 {
			nothing = 602
		}
		p.ping(time.Duration(steps)*254*time.Microsecond+3*time.Millisecond, uint16(steps*43/10), nothing)
	}
}

func (p *Part) ping(takes time.Duration, farthest, nothing uint16) {
	now := time.Now()
	p.busyUntil, p.result = now.Add(takes), p.target
	if p.target == 0 || p.target > farthest {
		p.result = nothing
	}
	p.bus.pings = append(p.bus.pings, BusPing{p.address, now, p.busyUntil, p.reach, p.gain})
}

func (p *Part) read(data []byte) {
	const revision = 6
	registers := []byte{revision, 0x80, byte(p.result >> 8), byte(p.result)}
	switch {
	case p.busy():
		registers = nil
	case p.model == i2cXL:
		registers = registers[2:]
		if p.noStretching {
			registers[0] |= 0x80
		}
	default:
		registers = registers[min(int(p.pointer), len(registers)):]
	}
	for i := copy(data, registers); i < len(data); i++ {
		data[i] = 0xFF
	}
}
