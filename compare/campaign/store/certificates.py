"""A store's certificates as files, for a referee who runs `verify`."""

import json
import re
from dataclasses import replace
from pathlib import Path

from compare.campaign.store import schema
from compare.campaign.store.reader import load
from compare.campaign.store.snapshot import snapshot
from compare.presentation.folder import make_folder
from compare.runs.identity import fingerprint
from instances import InputError, write, write_certificate
from instances.formats.documents import certificate_from_document, instance_from_document


def export_certificates(store: Path, folder: Path) -> int:
    """Write `NAME.json` and `NAME.certificate.json` for each answer that counts; say how many."""
    path = store if store.is_file() else store / schema.FILE_NAME
    answered = [(c, c.answer) for c in load(store, schedules=True).comparisons if c.answer]
    if not answered:
        raise InputError(f"{store} has no certificate for its runs: make them with --verify")
    with schema.explained(path, "read"), snapshot(path) as connection:
        rows = [
            connection.execute(
                "SELECT subject, certificate FROM certificates JOIN instances ON instance = id"
                " WHERE fingerprint = ? AND claimed = ?",
                (fingerprint(comparison.instance), str(answer.claimed)),
            ).fetchone()
            for comparison, answer in answered
        ]
    make_folder(folder)
    for (comparison, _), (subject, text) in zip(answered, rows, strict=True):
        instance = replace(instance_from_document(json.loads(subject)), name=comparison.name)
        certificate = certificate_from_document(json.loads(text))
        # A later run may have found a better schedule. The hints serve any.
        best = next(run for run in comparison.runs if run.objective == comparison.best)
        # The fingerprint keeps apart names that a file system would not.
        words = re.findall("[A-Za-z0-9]+", instance.name[:60])
        name = "-".join([*words, fingerprint(instance)[:8]])
        write(instance, folder / f"{name}.json")
        write_certificate(
            replace(certificate, schedule=best.schedule or certificate.schedule),
            folder / f"{name}.certificate.json",
        )
    return len(answered)
