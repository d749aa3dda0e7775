import json

from longboot.cli.options import Plugins, load_plugins


def schema(plugin: Plugins = None) -> None:
    """Print a JSON Schema of configs, for an editor.

    Save it as longboot.schema.json, and start a config with the line

    \b
    # yaml-language-server: $schema=longboot.schema.json
    """  # noqa: D301 (Click reads the backspace character as "do not wrap")
    from longboot.config.schema import config_schema

    load_plugins(plugin, installed=True)
    print(json.dumps(config_schema(), indent=1))
