//go:build linux

package cli_test

import (
	"context"
	"fmt"
	"net"
	"os"
	"os/exec"
	"os/user"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

const slurmConf = `ClusterName=shadowlp
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={controller port}
SlurmdPort={node port}
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation={dir}/state
SlurmdSpoolDir={dir}/spool
SlurmctldPidFile={dir}/slurmctld.pid
SlurmdPidFile={dir}/slurmd.pid
SlurmctldLogFile={dir}/slurmctld.log
SlurmdLogFile={dir}/slurmd.log
NodeName={host} NodeAddr=127.0.0.1 CPUs=3
PartitionName=all Nodes={host} Default=YES State=UP
`

// A cluster is a Slurm of one node on 127.0.0.1, which lasts as long as its test.
type cluster struct {
	t   *testing.T
	dir string
	env []string // leads every Slurm command to this cluster and no other
}

func startCluster(t *testing.T) *cluster {
	for _, program := range []string{"slurmctld", "slurmd", "sbatch", "sinfo", "squeue"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("Slurm is not installed: there is no %s on the PATH", program)
		}
	}
	// The daemons listen at the address of the host's name, and ask nobody for credentials.
	host, _ := os.Hostname()
	if addresses, _ := net.LookupHost(host); !slices.Equal(slices.DeleteFunc(addresses, isIPv6), []string{"127.0.0.1"}) {
		t.Skipf("Slurm would not listen on 127.0.0.1 alone, since that is not the address of %s", host)
	}
	me, err := user.Current()
	if err != nil {
		t.Fatal(err)
	}
	c := &cluster{t: t, dir: t.TempDir()}
	host, _, _ = strings.Cut(host, ".")
	ports := freePorts(t, 2)
	conf := strings.NewReplacer("{host}", host, "{user}", me.Username, "{dir}", c.dir, "{controller port}", ports[0], "{node port}", ports[1])
	path := filepath.Join(c.dir, "slurm.conf")
	if err := os.WriteFile(path, []byte(conf.Replace(slurmConf)), 0o600); err != nil {
		t.Fatal(err)
	}
	c.env = []string{"SLURM_CONF=" + path, "PATH=" + os.Getenv("PATH")}
	c.startDaemon("slurmctld")
	c.startDaemon("slurmd")
	c.await("idle", "sinfo", "--noheader", "--format=%T")
	return c
}

func isIPv6(address string) bool { return strings.Contains(address, ":") }

func freePorts(t *testing.T, n int) []string {
	ports := make([]string, n)
	for k := range ports {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		_, ports[k], _ = net.SplitHostPort(listener.Addr().String())
	}
	return ports
}

func (c *cluster) command(ctx context.Context, name string, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, name, args...)
	cmd.Env = c.env
	return cmd
}

func (c *cluster) startDaemon(name string) {
	cmd := c.command(c.t.Context(), name, "-D")
	cmd.Dir, cmd.WaitDelay = c.dir, 10*time.Second
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL} // should the test be killed
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	if err := cmd.Start(); err != nil {
		c.t.Fatal(err)
	}
	c.t.Cleanup(func() {
		_ = cmd.Wait() // it reports the signal
		if log, _ := os.ReadFile(filepath.Join(c.dir, name+".log")); c.t.Failed() {
			c.t.Logf("%s:\n%s", name, log)
		}
	})
}

// await repeats a command until it prints what is wanted.
func (c *cluster) await(want, name string, args ...string) {
	c.t.Helper()
	ctx, cancel := context.WithTimeout(c.t.Context(), 2*time.Minute)
	defer cancel()
	var last string
	for ; ctx.Err() == nil; time.Sleep(200 * time.Millisecond) {
		output, err := c.command(ctx, name, args...).Output()
		if err == nil && strings.TrimSpace(string(output)) == want {
			return
		} else if ctx.Err() == nil {
			last = fmt.Sprintf("%q, %v", output, err)
		}
	}
	c.t.Fatalf("%s gives %s, not %q", name, last, want)
}

// sweep runs the job script in a folder, and waits for its jobs to end.
func (c *cluster) sweep(dir string, args ...string) {
	c.t.Helper()
	script, err := filepath.Abs("../../scripts/slurm-sweep.sh")
	if err != nil {
		c.t.Fatal(err)
	}
	cmd := c.command(c.t.Context(), script, args...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		c.t.Fatalf("%v\n%s", err, output)
	}
	c.await("", "squeue", "--noheader")
}

func TestSweepOnSlurm(t *testing.T) {
	t.Parallel()
	c, dir := startCluster(t), examplesDir(t)
	const flags = "production.shadow --set capacity=110..150:10 --set discount=0.9,0.99,1.5"
	outputIn(t, dir, "sweep "+flags+" --out alone.csv")
	args := append([]string{"3", "the table.csv"}, strings.Fields(flags)...)

	// A folder in the place of its file makes the second task fail.
	shards := filepath.Join(dir, "the table.csv.shards")
	obstacle := filepath.Join(shards, "2-of-3.csv")
	if err := os.MkdirAll(obstacle, 0o700); err != nil {
		t.Fatal(err)
	}
	c.sweep(dir, args...)
	if _, err := os.Stat(filepath.Join(dir, "the table.csv")); err == nil {
		t.Error("a table was written without the second shard")
	}

	if err := os.Remove(obstacle); err != nil {
		t.Fatal(err)
	}
	c.sweep(dir, args...)
	expectSameFiles(t, dir, "the table.csv", "alone.csv")
	if log, _ := os.ReadFile(filepath.Join(shards, "1.log")); !strings.HasPrefix(string(log), "Resuming with 5 of 5 rows done") {
		t.Errorf("the first task, run again, says\n%s", log)
	}
}
