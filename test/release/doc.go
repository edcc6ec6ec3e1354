// Package release checks that today's programs still take up what earlier
// releases stored. Its tests copy the frozen files under testdata, and drive
// saraband and saraband-agent on the copies as a user would.
//
// If one of them fails, fix the code and leave the fixture as it is.
package release
