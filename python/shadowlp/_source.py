"""The file that a model comes from, and the data files that it names."""

import json
import posixpath
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ._documents import Declaration
from ._job import Job, read_file


@dataclass(frozen=True)
class Source:
    name: str  # whose ending says what kind of file it is
    content: bytes
    alias: str  # what messages call it
    folder: Path | None = None  # where its data files are
    packed: dict[str, bytes] = field(default_factory=dict)  # or else those files themselves
    is_frame: bool = False

    @cached_property
    def declarations(self) -> dict[str, Declaration]:
        job = Job(self.name)
        job.attach(self.name, self.content, self.alias)
        return {declared["name"]: declared for declared in json.loads(job.run("names", "--json").printed)["names"]}

    def job(self) -> Job:
        """Begin a job with the model, and its data files as they are now. The command reports any that is missing."""
        if self.folder is None:
            job = Job(self.name, files=dict(self.packed))
            (job.attach_frame if self.is_frame else job.attach)(self.name, self.content, self.alias)
            return job
        named = {file for declared in self.declarations.values() for file in declared.get("files", [])}
        # The command refuses, or warns of, a core whose random data lie beside it.
        named |= {Path(self.name).stem + ending for ending in (".sto", ".stoc", ".stoch") if not self.declarations}
        relative = {posixpath.normpath(file) for file in named if not Path(file).is_absolute()}
        # The model lies deep enough that "../demand.csv" is still within the scratch folder.
        nest = "model/" * max((file.split("/").count("..") for file in relative), default=0)
        job = Job(nest + self.name, originals=[self.folder / file for file in (self.name, *named)])
        job.attach(job.model, self.content, self.alias)
        for file in relative:
            if (self.folder / file).is_file():
                job.attach(posixpath.normpath(nest + file), read_file(self.folder / file), file)
        return job
