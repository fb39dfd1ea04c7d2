"""Drives a program in a pseudo-terminal, through a tmux server of its own."""
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

PATIENCE = int(os.environ.get("EISAUTILS_PATIENCE", 60))  # seconds


class Terminal:
    def __init__(self, command: str, columns: int = 80, rows: int = 24) -> None:
        """After the command, the terminal shows its status and whether it left the modes alone."""
        self.folder = Path(tempfile.mkdtemp())
        settings = self.folder / "tmux.conf"
        settings.write_text("set -g status off\nset -s escape-time 0\n"
                            "set -g default-terminal screen\n")
        script = (f'trap : INT; before=$(stty -g); {command}; status=$?; '
                  '[ "$(stty -g)" = "$before" ] && modes=kept || modes=changed; '
                  'echo; echo "status $status, modes $modes"; exec cat')
        self.tmux("-f", str(settings), "new-session", "-d", "-x", str(columns), "-y", str(rows),
                  "sh -c " + shlex.quote(script))

    def tmux(self, *words: str) -> str:
        return subprocess.run(["tmux", "-u", "-S", str(self.folder / "socket"), *words], check=True,
                              stdout=subprocess.PIPE, encoding="utf-8", errors="replace").stdout

    def close(self) -> None:
        self.tmux("kill-server")
        shutil.rmtree(self.folder)

    def text(self, styled: bool = False) -> str:
        return self.tmux("capture-pane", "-p", *(["-e"] if styled else []))

    def expect(self, *patterns: str, gone: str = "(?!)") -> str:
        """Waits until the screen matches every pattern, and not `gone`. Returns the screen."""
        deadline = time.monotonic() + PATIENCE
        while True:
            text = self.text()
            if all(re.search(p, text, re.M) for p in patterns) and not re.search(gone, text, re.M):
                return text
            assert time.monotonic() < deadline, f"wanted {patterns}, and not {gone}\n{text}"
            time.sleep(0.02)

    def press(self, *keys: str) -> None:
        """Keys as tmux names them: "Enter", "C-x", "F1"."""
        for key in keys:
            self.tmux("send-keys", key)
            if key == "Escape":
                time.sleep(0.15)  # or it would start a sequence with the next key

    def type(self, text: str) -> None:
        self.tmux("send-keys", "-l", "--", text)

    def settle(self, pattern: str) -> str:
        """The screen, once it has the pattern and has stopped changing."""
        text = self.expect(pattern)
        while (again := self.expect(pattern)) != text:
            text = again
        return text

    def select(self, pattern: str) -> None:
        """Tabs the cursor of the topmost list to a line that matches, and is in view."""
        self.expect(pattern)
        for _ in range(64):
            before = self.settle("│ > ")
            if re.search(f"│ > [^│]*(?:{pattern})", before):
                return
            self.press("Tab")
            self.expect(gone=rf"\A{re.escape(before)}\Z")
        raise AssertionError(f"the cursor does not reach {pattern}\n{self.text()}")

    def choose(self, pattern: str) -> None:
        self.select(pattern)
        self.press("Enter")

    def click(self, words: str) -> None:
        """Presses and releases the left button on the first place where these words show."""
        lines = self.expect(re.escape(words)).splitlines()
        row = next(number for number, line in enumerate(lines) if words in line)
        place = bytes([33 + lines[row].index(words), 33 + row])
        self.tmux("send-keys", "-H", *(b"\033[M " + place + b"\033[M#" + place).hex(" ").split())

    def resize(self, columns: int, rows: int) -> None:
        self.tmux("resize-window", "-x", str(columns), "-y", str(rows))

    def state(self, name: str) -> str:
        """One of tmux's facts about the pane, such as alternate_on."""
        return self.tmux("display-message", "-p", "#{" + name + "}").strip()

    def expect_end(self, status: int = 0) -> None:
        """The program ended so, and put the terminal back as it was."""
        text = self.expect(r"^status \d+")
        assert f"status {status}, modes kept" in text, text
        assert [self.state(name) for name in ("alternate_on", "cursor_flag", "mouse_any_flag")] == [
            "0", "1", "0"]
