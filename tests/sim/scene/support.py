"""What the tests of scene files share."""


def write(folder, text, name="scene.toml", encoding="utf-8"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name
