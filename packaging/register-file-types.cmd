@echo off
rem Opens .ftree files with Cutset for this user, and offers it for .fta files. Run it from beside cutset-editor.exe.
set "CLASSES=HKCU\Software\Classes"
reg add "%CLASSES%\Cutset.Tree" /ve /d "Fault tree" /f
reg add "%CLASSES%\Cutset.Tree\DefaultIcon" /ve /d "%~dp0cutset-editor.exe,0" /f
reg add "%CLASSES%\Cutset.Tree\shell\open\command" /ve /d "\"%~dp0cutset-editor.exe\" \"%%1\"" /f
reg add "%CLASSES%\.ftree" /ve /d "Cutset.Tree" /f
reg add "%CLASSES%\.fta\OpenWithProgids" /v "Cutset.Tree" /d "" /f
