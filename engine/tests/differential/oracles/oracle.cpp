// Boost.Regex as an oracle. ../oracle.rs has the protocol.

#include <algorithm>
#include <boost/regex.hpp>
#include <iostream>
#include <locale>

int main() {
    std::locale::global(std::locale(""));
    std::wstring pattern, format, text;
    while (std::getline(std::wcin, pattern, L'\t') && std::getline(std::wcin, format, L'\t') &&
           std::getline(std::wcin, text)) {
        std::replace(text.begin(), text.end(), L';', L'\n');
        try {
            text = boost::regex_replace(text, boost::wregex(pattern), format,
                                        boost::match_not_dot_newline | boost::format_all);
        } catch (const std::exception &) {
            text = L"REJECTED";
        }
        std::replace(text.begin(), text.end(), L'\n', L';');
        std::wcout << text << L'\n';
    }
}
