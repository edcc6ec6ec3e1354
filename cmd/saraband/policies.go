package main

import (
	"github.com/urfave/cli/v2"

	"saraband/internal/input"
	"saraband/internal/say"
	programs "saraband/planner/policy/program"
)

func policyFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{
			Name: "policies", Usage: "make a policy of each executable in `DIR`, named as its file", EnvVars: []string{"SARABAND_POLICIES"}, TakesFile: true,
		},
		&cli.DurationFlag{
			Name: "policy-timeout", Usage: "the longest `TIME` that such a program may take for a round", EnvVars: []string{"SARABAND_POLICY_TIMEOUT"},
			Value: programs.DefaultTimeout,
		},
	}
}

// withPolicies gives a command the operator's folder of policy programs, for as long as its action lasts.
// Nothing else can supply a program.
func withPolicies(command *cli.Command) *cli.Command {
	command.Flags = append(command.Flags, policyFlags()...)
	action := command.Action
	command.Action = func(c *cli.Context) error {
		dir, timeout := c.String("policies"), c.Duration("policy-timeout")
		if timeout <= 0 {
			return input.Errorf("--policy-timeout: must be above zero, such as 2m, not %v", say.Duration(timeout))
		}
		if dir == "" {
			return action(c)
		}
		folder, err := programs.Register(dir, programs.Options{Timeout: timeout, Stderr: c.App.ErrWriter})
		if err != nil {
			return err
		}
		defer folder.Unregister()
		warn(c, folder.Warnings...)
		return action(c)
	}
	return command
}
