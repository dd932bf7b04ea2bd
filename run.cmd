@echo off
rem For Windows. Builds an environment in .venv when it is missing or out of date, and then:
rem   .\run              opens the window
rem   .\run solve ...    passes its arguments to packviz
setlocal
set "root=%~dp0"
set "venv=%root%.venv"
set "python=%venv%\Scripts\python.exe"

rem The stamp is a copy of the pyproject.toml that the environment was built from.
set "current=import filecmp, sys, packviz; sys.exit(not filecmp.cmp(*sys.argv[1:], False))"
if not exist "%python%" goto create
"%python%" -P -c "%current%" "%root%pyproject.toml" "%venv%\stamp" 2>nul
if errorlevel 1 goto create
goto start

:create
set "recent=import sys; sys.exit(sys.version_info < (3, 11))"
set "base=py -3"
%base% -c "%recent%" >nul 2>nul
if "%errorlevel%"=="0" goto install
set "base=python"
%base% -c "%recent%" >nul 2>nul
if "%errorlevel%"=="0" goto install
echo packviz needs Python 3.11 or later, and none was found. Get it from https://www.python.org/downloads/ 1>&2
goto failed

:install
echo Installing packviz into "%venv%"; this takes a few minutes, once. 1>&2
%base% -m venv "%venv%" 1>&2
if errorlevel 1 goto failed
"%python%" -m pip install --quiet --disable-pip-version-check -e "%root%.[video]" 1>&2
if errorlevel 1 goto failed
copy /y "%root%pyproject.toml" "%venv%\stamp" >nul

:start
if "%~1"=="" goto window
"%python%" -P -m packviz %*
exit /b %errorlevel%

:window
start "" "%venv%\Scripts\pythonw.exe" -P -m packviz
exit /b 0

:failed
rem After a double click the console would close before the message is read.
if "%~1"=="" pause
exit /b 1
